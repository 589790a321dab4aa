"""The model of `find_groups` for numeric series."""
