"""The tests of Caiado, Crato and Peña (2012) for two series of any lengths."""
