"""Find the layout of a table that no known format claims."""
