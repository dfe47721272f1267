"""Pictures drawn by Matplotlib, which is loaded only when used."""
