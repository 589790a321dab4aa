"""Monte Carlo studies: declarative specs, and the measures that they name."""
