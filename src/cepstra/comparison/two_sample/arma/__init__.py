"""Exact Gaussian ARMA fits, their search by BIC, and the test that compares them."""
