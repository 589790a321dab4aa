"""The `cepstra` command."""
