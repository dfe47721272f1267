"""What every layer needs: errors, warnings, limits, extras, interrupts and safe files."""
