"""From what was read to finite, evenly sampled series."""
