"""Steps that turn tables into tables. Each can be called from a notebook."""
