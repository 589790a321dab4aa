"""A Gaussian cloud for each group, in the coordinates of the alignment distance.

A chain treats residues as independent, and so mistakes any trait that runs through a sequence
for much evidence. The clouds know how members vary together, and correct that.
"""

from math import isqrt

import numpy as np

from cepstra.cluster.proteins.sample import Sample, learnt_from
from cepstra.core.arrays import Floats

POOLED = 0.4  # Of a group's covariance, this share is that of all groups,
POOLED_MEMBERS = 100  # and the rest is shrunk to it as by this many members.
RIDGE = 0.05  # Of the mean variance: the last axes are small, and mostly noise.


def fit_clouds(sample: Sample, shares: Floats, held_out: bool = True) -> Floats:
    """By fold and group, the log density's coefficients for the products in `sample.by_fold`."""
    weighted = shares * sample.weights[:, None]
    sums = np.array([weighted[rows].T @ products for rows, products in sample.by_fold])
    sums, size = learnt_from(sums, held_out), isqrt(sums.shape[-1])
    if size == 1:
        return np.zeros_like(sums)
    moments, identity = sums.reshape(*sums.shape[:2], size, size), np.eye(size - 1)
    members = np.maximum(moments[..., :1, :1], 0) + 1e-3
    means = moments[..., 1:, :1] / members
    scatter = moments[..., 1:, 1:] - members * means * means.swapaxes(2, 3)
    pooled = scatter.sum(axis=1, keepdims=True) / members.sum(axis=1, keepdims=True)
    own = (scatter + POOLED_MEMBERS * pooled) / (members + POOLED_MEMBERS)
    variance = np.trace(pooled, axis1=2, axis2=3)[..., None, None] / (size - 1)
    covariances = POOLED * pooled + (1 - POOLED) * own + (RIDGE * variance + 1e-6) * identity
    centring = np.concatenate([-means, np.broadcast_to(identity, covariances.shape)], axis=3)
    forms = centring.swapaxes(2, 3) @ np.linalg.solve(covariances, centring)
    forms[..., 0, 0] += np.linalg.slogdet(covariances)[1]
    return -0.5 * forms.reshape(sums.shape)


def log_densities(clouds: Floats, sample: Sample) -> Floats:
    densities = np.empty((len(sample), clouds.shape[1]))
    for own, (rows, products) in zip(clouds, sample.by_fold, strict=False):
        densities[rows] = products @ own.T
    return densities
