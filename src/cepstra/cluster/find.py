"""`find_groups`: which series belong together, how many groups there are, and what each is."""

from threadpoolctl import threadpool_limits

from cepstra.cluster.groups import Groups, requested_count
from cepstra.core.intake import SeriesLike, as_series_set
from cepstra.core.seeds import Seed, generator


def find_groups(series: SeriesLike, k: int | str = "auto", seed: Seed = 1) -> Groups:
    """Sort series into groups, say how many there are, and describe each.

    Noises are grouped by their spectra, curves by their shapes, and proteins by their signals.

    Parameters
    ----------
    series : SeriesLike
        Two series or more. Lengths may differ, a DataFrame's index gives the times, and NaN is a
        gap. Proteins come from `cepstra.read`.
    k : int or "auto"
        The number of groups. "auto" takes as many as the data shows, from 1 upward.
    seed : int or numpy.random.Generator
        The same series and seed give the same groups, in any order and on any number of cores.

    Returns
    -------
    Groups
        For proteins it also has `.portraits`, and can `.assign` new sequences and look `.inside`
        a cluster.

    References
    ----------
    The models are Cepstra's own: see docs/methods/groups.md and docs/methods/proteins.md.
    Clustering by cepstral coefficients is from chapter 4 of
    Savvides, A. (2008). Comparison and Clustering of Several Spectral Densities. PhD thesis,
    University of Cyprus.

    Examples
    --------
    Simulated noises, of which seven change slowly and five quickly:

    >>> import cepstra
    >>> from cepstra.simulate import arma
    >>> simulated = arma([[0.7]] * 7 + [[-0.7]] * 5, length=200, count=12, seed=1)
    >>> groups = cepstra.find_groups(simulated)
    >>> groups.clusters.tolist()
    [1, 1, 1, 1, 1, 1, 1, 2, 2, 2, 2, 2]
    """
    data, random = as_series_set(series), generator(seed)
    wanted = requested_count(k, len(data))
    # Sums in another order could tip a close call, and the groups must not depend on the cores.
    with threadpool_limits(1):
        if data.residues is not None:
            from cepstra.cluster.proteins.model import group_proteins

            return group_proteins(data, wanted, random)
        from cepstra.cluster.numeric.model import group_numeric

        return group_numeric(data, wanted, random)
