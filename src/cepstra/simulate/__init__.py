"""Simulated processes. Each function returns an array of shape (count, length).

A scalar parameter is one number, or one a row. A list of coefficients is one list for all rows,
or an array of shape (count, order).
"""

from cepstra.simulate.processes import arfima, arma, exp_process, garch, sinusoid

__all__ = ["arfima", "arma", "exp_process", "garch", "sinusoid"]
