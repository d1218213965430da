"""The manifest, the history, and the commands that read them."""
