"""The settings: their schema, and how config.yaml is read."""
