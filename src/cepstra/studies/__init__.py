"""Monte Carlo studies: declarative specs, run by one engine."""
