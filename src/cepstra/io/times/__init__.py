"""Times as files write them, and conversions between them."""
