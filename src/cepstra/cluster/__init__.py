"""Groups of series, and how far to trust them."""
