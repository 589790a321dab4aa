"""Slow, obvious versions of the ratio model, straight from the thesis' formulas."""

import numpy as np
from scipy.optimize import minimize


def periodograms(rows):
    length = len(rows[0])
    angles = 2 * np.pi * np.arange(1, (length - 1) // 2 + 1) / length
    waves = np.exp(-1j * np.outer(np.arange(1, length + 1), angles))
    return angles, np.abs(rows @ waves) ** 2 / (2 * np.pi * length)


def cosines(angles, order):
    return np.column_stack([angles**0] + [2 * np.cos(k * angles) for k in range(1, order + 1)])


def loss(theta, log_ratios, basis):
    """Minus the log likelihood (3.5), and its gradient."""
    count = len(log_ratios) + 1
    residuals = log_ratios - theta.reshape(count - 1, -1) @ basis.T
    powers = np.exp(residuals)
    totals = 1 + powers.sum(axis=0)
    value = residuals.sum() - count * np.log(totals).sum()
    return -value, ((1 - count * powers / totals) @ basis).ravel()


def log_ratios(ordinates):
    return np.log(ordinates[:-1] / ordinates[-1])


def maximise(function, size):
    """The minimiser of a function that returns its gradient too, polished by Newton steps."""
    point = minimize(function, np.zeros(size), jac=True, method="BFGS").x
    for _ in range(3):
        shifts = 1e-5 * np.eye(size)
        hessian = [(function(point + h)[1] - function(point - h)[1]) / 2e-5 for h in shifts]
        point = point - np.linalg.solve(hessian, function(point)[1])
    return point


def fit(ordinates, basis, space=None):
    """Coefficients against the last series and the likelihood, within the span of `space`."""
    ratios = log_ratios(ordinates)
    space = np.eye(len(ratios) * basis.shape[1]) if space is None else space

    def reduced(point):
        value, gradient = loss(space @ point, ratios, basis)
        return value, gradient @ space

    point = maximise(reduced, space.shape[1])
    return (space @ point).reshape(len(ratios), -1), -reduced(point)[0]


def published_information(count, basis):
    """(3.16), with the off-diagonal of its proof."""
    return np.kron(np.eye(count - 1) - 1 / count, basis.T @ basis)
