"""The methods that `find_groups` is compared with. They need the `bench` extra."""

import warnings

import numpy as np

from cepstra.distance.shapes import BAND, standardised, warped_distances


def k_shape(rows, k):
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", "h5py not installed")
        from tslearn.clustering import KShape

    return KShape(k, random_state=1).fit_predict(standardised(rows)[..., None])


def dtw_medoids(rows, k):
    """At full length, with a band of 10%. The kernel is ours, and gives tslearn's distances."""
    import kmedoids

    curves = standardised(rows).astype(np.float32)
    return kmedoids.fasterpam(warped_distances(curves, curves), k, random_state=1, n_cpu=1).labels


def dtw_error(rows):
    """The largest relative difference of our DTW distances from tslearn's."""
    from tslearn.metrics import cdist_dtw

    curves, length = standardised(rows).astype(np.float32), rows.shape[1]
    band = {"global_constraint": "sakoe_chiba", "sakoe_chiba_radius": round(BAND * length)}
    theirs = cdist_dtw(curves[..., None], **band)
    return np.abs(warped_distances(curves, curves) * np.sqrt(length) - theirs).max() / theirs.max()


def catch22_means(rows, k):
    import pycatch22
    from sklearn.cluster import KMeans

    features = np.nan_to_num([pycatch22.catch22_all(row.tolist())["values"] for row in rows])
    return KMeans(k, n_init=10, random_state=1).fit_predict(standardised(features.T).T)


def welch_ward(rows, k):
    from scipy import signal
    from scipy.cluster import hierarchy

    _, power = signal.welch(rows, nperseg=min(256, rows.shape[1] // 2))
    logs = np.log(power[:, 1:] + 1e-12 * power.mean())
    return hierarchy.fcluster(hierarchy.linkage(logs, "ward"), k, "maxclust")


PEERS = {
    "k-Shape": k_shape,
    "DTW with k-medoids": dtw_medoids,
    "catch22 with k-means": catch22_means,
    "log Welch with Ward": welch_ward,
}
