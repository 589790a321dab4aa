"""What series measure, and in which units, as far as their files say."""
