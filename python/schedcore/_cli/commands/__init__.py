"""One module per command. Each is named after its command and defines `command`."""
