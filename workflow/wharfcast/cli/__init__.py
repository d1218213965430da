"""The `wharfcast` command."""
