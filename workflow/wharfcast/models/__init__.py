"""The equations: pure NumPy functions over many facilities at once."""
