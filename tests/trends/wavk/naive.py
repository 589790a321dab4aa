"""Slow, obvious versions of the trend statistics, and simulated series."""

import numpy as np

from cepstra.simulate import arma


def wavk(z, k):
    n = len(z)
    windows = np.array([z[start : start + k] for start in range(n - k + 1)])
    means = windows.mean(axis=1)
    between = k / (n - 1) * np.sum((means - means.mean()) ** 2)
    return between - np.sum((windows - means[:, None]) ** 2) / (n * (k - 1))


def time(length):
    return np.arange(1, length + 1) / length


def trending(slopes, length=66, phi=0.5, seed=0):
    noise = arma([phi], length=length, count=len(slopes), seed=seed)
    return np.outer(slopes, time(length)) + noise
