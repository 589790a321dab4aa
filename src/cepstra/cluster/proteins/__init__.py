"""The kinds of signal in a set of proteins: a mixture that finds them, and an account of each."""
