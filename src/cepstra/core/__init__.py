"""What every analysis stands on: the series, their times, and the mechanisms that all share."""
