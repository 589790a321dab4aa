"""Every distance between series. Adding one is adding a function under `@measure`."""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, replace
from functools import partial
from typing import Unpack

import numpy as np

from cepstra.core import autoregression
from cepstra.core.arrays import Floats
from cepstra.core.intake import SeriesLike, as_even_series, conversion_notes
from cepstra.core.regressors import detrended
from cepstra.core.results import Note
from cepstra.core.series import SeriesSet
from cepstra.distance import features
from cepstra.distance.matrix import Distances, require_matrices, require_several
from cepstra.distance.request import DistanceKeywords, DistanceOptions, Request
from cepstra.errors import CepstraError, require_choice

TERMS = 12  # Few enough to smooth a profile or a spectrum.
MOST_TIED = 0.5  # With more distances stuck at a limit, ties and not data shape the tree.
OWN_ESTIMATES = "Each series' estimates use all its values, so short ones are noisier."
STRETCHED = "The series are stretched to one length."

Compute = Callable[[Request], Distances]


@dataclass(frozen=True)
class Measure:
    """`uses` names the settings among order, smooth and values (the encoding) that matter."""

    compute: Compute
    description: str
    uses: tuple[str, ...]


MEASURES: dict[str, Measure] = {}


def measure(description: str, *uses: str) -> Callable[[Compute], Compute]:
    def register(compute: Compute) -> Compute:
        MEASURES[compute.__name__.lstrip("_")] = Measure(compute, description, uses)
        return compute

    return register


def distances(
    series: SeriesLike,
    name: str = "cepstral",
    order: int | str = 5,
    smooth: int = 0,
    **options: Unpack[DistanceKeywords],
) -> Distances:
    """The distances between all pairs of series.

    Parameters
    ----------
    series : SeriesLike
        Two series or more. Most distances take unequal lengths, and say how in a note.
    name : str
        The distance, such as "cepstral", "log_periodogram", "autocorrelation", "profile", "dtw"
        or, for proteins, "alignment". docs/methods/clustering.md describes them all.
    order : int, "aic" or "bic"
        The order p of the cepstral distances, or the criterion that chooses it.
    smooth : int
        The odd width of a modified Daniell window, for the distances built on periodograms.
    **options
        The keywords below. A distance ignores those that it has no use for.
    level : bool
        False leaves out the level term of the cepstral, profile and multitaper distances.
    detrend : bool
        True removes a line from each series first, as the thesis' program does.
    lags : int, optional
        For the two autocorrelation distances. By default 10 log₁₀ N and at most N/4, for the
        shortest length N.
    weights : float or array, optional
        For those too: a weight for each lag, a matrix, or a rate p for the weights p(1 - p)^lag.
    terms : int, optional
        The coefficients of the profile and LPC cepstrum distances, by default 12.
    adjustment : {"bonferroni", "holm", "bh", "none"}, optional
        For "cepstral_pvalue". By default "bonferroni" up to 50 series, and else "bh".
    threads : int
        The cores for the alignment distance, by default 1.

    Returns
    -------
    Distances
        With `.ids`, `.condensed` in SciPy's order, and `.square()`. `diana` and `cluster_series`
        take it.

    References
    ----------
    Savvides, A. (2008). Comparison and Clustering of Several Spectral Densities. PhD thesis,
    University of Cyprus. Chapter 4.

    Liao, T. W. (2005). Clustering of time series data: a survey. Pattern Recognition 38,
    1857–1874.

    Examples
    --------
    Three simulated series, of which the first two come from one process:

    >>> import cepstra
    >>> series = cepstra.simulate.arma([[0.6], [0.6], [-0.6]], length=300, count=3, seed=1)
    >>> square = cepstra.distances(series, "cepstral", order=2).square()
    >>> bool(square[0, 1] < square[0, 2])
    True
    """
    return next(sweep(series, [name], [order], smooth, **options))


def sweep(
    series: SeriesLike,
    names: Iterable[str],
    orders: Iterable[int | str],
    smooth: int = 0,
    **options: Unpack[DistanceKeywords],
) -> Iterator[Distances]:
    """The distances of `entries(names, orders)` in turn. Periodograms and fits are shared."""
    request = Request(as_even_series(series, in_steps=True), DistanceOptions.of(smooth, options))
    require_several(len(request.data))
    notes = conversion_notes(request.data)
    for name, order in entries(names, orders):
        request.name, request.order = name, 0 if order is None else order
        found = MEASURES[name].compute(request)
        yield replace(found, notes=(*dict.fromkeys(notes + found.notes),)) if notes else found


def entries(
    names: Iterable[str], orders: Iterable[int | str]
) -> list[tuple[str, int | str | None]]:
    """Each distance with each order, or with None if it has no order."""
    found: list[tuple[str, int | str | None]] = []
    orders = list(orders)
    for name in names:
        require_choice("distance", name, MEASURES)
        ordered = "order" in MEASURES[name].uses
        if ordered and not all(isinstance(order, int | np.integer | str) for order in orders):
            raise CepstraError(
                f"The {name} distance needs an order.", 'Use a whole number, "aic" or "bic".'
            )
        found += [(name, order) for order in orders] if ordered else [(name, None)]
    return found


def default_distances(series: SeriesSet) -> tuple[str, ...]:
    """The distances to use when none is named; the first gives the headline result."""
    if series.unit != "residue":
        return ("cepstral",)
    return ("profile" if series.residues is None else "alignment", "cepstral")


def _cepstra(request: Request, metric: str) -> Distances:
    fit = request.fit
    found = request.vectors(fit.theta[:, request.kept(fit.order + 1)], metric, *fit.notes)
    return replace(found, order=fit.order)


@measure("Euclidean distance between cepstral coefficients (EUCLCEP)", "values", "smooth", "order")
def _cepstral(request: Request) -> Distances:
    return _cepstra(request, "euclidean")


@measure("Absolute distance between cepstral coefficients (ABSCEP)", "values", "smooth", "order")
def _cepstral_absolute(request: Request) -> Distances:
    return _cepstra(request, "root_absolute")


@measure("1 - p of the test of equal cepstral coefficients (PVAL)", "values", "smooth", "order")
def _cepstral_pvalue(request: Request) -> Distances:
    fix = "Use the cepstral distance, which needs no matrix."
    require_matrices(len(request.data), 12, "The cepstral_pvalue distance", fix)
    plain, kept = _cepstra(request, "euclidean"), request.kept(request.fit.order + 1)
    traces = features.contrast_traces(request.fit.covariance_blocks(published=True)[:, kept, kept])
    pairs = features.pvalue_distances(plain.condensed**2, traces, request.adjustment)
    return replace(plain, features=None, pairs=pairs, notes=plain.notes + _saturation(pairs))


def _saturation(pairs: Floats) -> tuple[Note, ...]:
    share = np.mean((pairs == 0) | (pairs == 1))
    text = (
        f"{share:.0%} of the distances are exactly 0 or 1, so the order of the series settles "
        "many ties. The cepstral distance has no such limits."
    )
    return (Note("saturated_distances", text, warning=True),) if share > MOST_TIED else ()


def _ordinates(request: Request, metric: str, logarithm: bool = False) -> Distances:
    request.require_spectra()
    return request.vectors(np.log(request.normalised) if logarithm else request.normalised, metric)


@measure("Symmetric Kullback-Leibler divergence of normalised periodograms", "values", "smooth")
def _j_divergence(request: Request) -> Distances:
    return _ordinates(request, features.divergence_metric(request.shortest))


@measure("Euclidean distance between normalised periodograms (NP)", "values", "smooth")
def _periodogram(request: Request) -> Distances:
    return _ordinates(request, "euclidean")


@measure("Absolute distance between normalised periodograms (ABSNP)", "values", "smooth")
def _periodogram_absolute(request: Request) -> Distances:
    return _ordinates(request, "root_absolute")


@measure("Euclidean distance between log normalised periodograms (LNP)", "values", "smooth")
def _log_periodogram(request: Request) -> Distances:
    return _ordinates(request, "euclidean", logarithm=True)


@measure("Absolute distance between log normalised periodograms (ABSLNP)", "values", "smooth")
def _log_periodogram_absolute(request: Request) -> Distances:
    return _ordinates(request, "root_absolute", logarithm=True)


@measure("Summed gaps between cumulative normalised periodograms", "values", "smooth")
def _integrated_periodogram(request: Request) -> Distances:
    request.require_spectra()
    settings = request.options.smooth, request.options.detrend, request.shortest
    curves = request.each(lambda rows: features.integrated_periodograms(rows, *settings))
    rule = "The curves are interpolated at the Fourier frequencies of the shortest series."
    return request.vectors(curves, "absolute", *request.length_rule(rule))


def _time_domain(request: Request, estimate: Callable[[Floats], Floats]) -> Distances:
    rows = request.each(lambda rows: estimate(detrended(rows, int(request.options.detrend))))
    return request.vectors(rows, "euclidean", *request.length_rule(OWN_ESTIMATES))


def _correlations(request: Request, estimate: Callable[[Floats, int], Floats]) -> Distances:
    request.require_spectra()
    lags, weights = request.lags, request.options.weights
    if weights is None:
        return _time_domain(request, lambda rows: estimate(rows, lags))
    root = features.weight_root(weights, lags)
    return _time_domain(request, lambda rows: estimate(rows, lags) @ root)


@measure("Weighted Euclidean distance between autocorrelations (Galeano and Peña)", "values")
def _autocorrelation(request: Request) -> Distances:
    return _correlations(request, autoregression.autocorrelations)


@measure("Weighted Euclidean distance between partial autocorrelations", "values")
def _partial_autocorrelation(request: Request) -> Distances:
    return _correlations(request, autoregression.partial_autocorrelations)


def _ar_estimate(request: Request) -> Callable[[Floats], Floats]:
    request.require_spectra()
    width = autoregression.default_max_order(int(request.data.lengths.max()))
    return partial(features.ar_coefficients, width=width)


@measure("Euclidean distance between the coefficients of fitted AR models (Piccolo)", "values")
def _autoregressive(request: Request) -> Distances:
    return _time_domain(request, _ar_estimate(request))


@measure("Euclidean distance between the cepstra of fitted AR models (Kalpakis)", "values")
def _lpc_cepstrum(request: Request) -> Distances:
    estimate, terms = _ar_estimate(request), request.options.terms or TERMS
    return _time_domain(request, lambda rows: features.lpc_cepstra(estimate(rows), terms))


@measure("Euclidean distance between smoothed profiles, which keep position", "values")
def _profile(request: Request) -> Distances:
    shortest = request.shortest
    wanted = request.options.terms or max(min(TERMS, shortest), 1)
    terms = request.within_shortest("terms", wanted, shortest)
    rows = request.each(
        lambda rows: features.cosine_coefficients(
            detrended(rows, int(rows.shape[1] > 1)) if request.options.detrend else rows,
            terms,
            shortest,
        )
    )
    rule = "Profiles are stretched to one length, so positions are compared as fractions."
    return request.vectors(rows[:, request.kept(terms)], "euclidean", *request.length_rule(rule))


@measure(
    "Euclidean distance between multitaper log spectra, in which each octave counts alike", "values"
)
def _multitaper(request: Request) -> Distances:
    request.require_spectra()
    edges, detrend = features.band_edges(request.shortest), request.options.detrend
    rows = request.each(lambda rows: features.log_spectra(detrended(rows, int(detrend)), edges))
    weights = features.octave_weights(edges)
    if not request.options.level:
        rows -= rows @ weights[:, None] ** 2
    rule = "The bands are those of the shortest series."
    return request.vectors(rows * weights, "euclidean", *request.length_rule(rule))


def _shapes(request: Request, between: Callable[[np.ndarray, np.ndarray], Floats]) -> Distances:
    from cepstra.distance.shapes import outlines

    fix = "Use find_groups, which needs no matrix, or the course distance."
    require_matrices(len(request.data), 12, f"The {request.name} distance", fix)
    curves = request.at_one_length(outlines)
    pairs = between(curves, curves)[np.triu_indices(len(curves), 1)]
    notes = request.length_rule(STRETCHED)
    return Distances(request.data.names, request.name, pairs=pairs, notes=notes)


@measure("Difference of the standardised series at their best shift, as in k-Shape", "values")
def _cross_correlation(request: Request) -> Distances:
    from cepstra.distance.shapes import shifted_distances

    return _shapes(request, shifted_distances)


@measure(
    "Dynamic time warping of the standardised series, within a tenth of their length", "values"
)
def _dtw(request: Request) -> Distances:
    from cepstra.distance.shapes import warped_distances

    return _shapes(request, warped_distances)


def _from_view(request: Request, view: Callable[[Floats], Floats]) -> Distances:
    return request.vectors(
        request.at_one_length(view), "euclidean", *request.length_rule(STRETCHED)
    )


@measure("Root-mean-square difference of the values, with their noise turned down", "values")
def _course(request: Request) -> Distances:
    return _from_view(request, request.views.denoised)


@measure("How often each of a bank of random filters responds most, and least", "values")
def _patterns(request: Request) -> Distances:
    return _from_view(request, lambda rows: request.views.filtered(rows)["patterns"])


@measure("How much of the time each of a bank of random filters is over its thresholds", "values")
def _texture(request: Request) -> Distances:
    return _from_view(request, lambda rows: request.views.filtered(rows)["texture"])


def _from_pvalues(request: Request, method: str) -> Distances:
    from cepstra.comparison.two_sample import all_pairs

    tests = all_pairs(request.data, method, check=False)
    pairs = 1 - tests.pvalues
    notes = (*tests.notes, *_saturation(pairs))
    return Distances(tests.names, request.name, pairs=pairs, notes=notes)


@measure("1 - p of the log-periodogram test of each pair (Caiado, Crato and Peña)", "values")
def _log_periodogram_test(request: Request) -> Distances:
    return _from_pvalues(request, "log_periodogram")


@measure("1 - p of the pooled periodogram test of each pair (Caiado, Crato and Peña)", "values")
def _pooled_test(request: Request) -> Distances:
    return _from_pvalues(request, "pooled")


@measure("1 - p of the test of equal ARMA coefficients of each pair", "values")
def _arma_test(request: Request) -> Distances:
    return _from_pvalues(request, "arma")


@measure("For proteins: how alike two N-termini align with all the others")
def _alignment(request: Request) -> Distances:
    from cepstra.distance.alignment import LANDMARKS, WINDOW, alignment_coordinates

    data = request.data
    if data.residues is None or not request.shortest:
        raise CepstraError(
            "The alignment distance needs the residues of proteins, and these series have none.",
            "Read a FASTA file without differencing, or use the profile distance.",
        )
    notes = list(request.length_rule("The sequences are compared from their N-termini."))
    if data.lengths.max() > WINDOW:
        text = (
            f"The alignment distance reads only the first {WINDOW} residues. For whole "
            "sequences use the profile or cepstral distance."
        )
        notes.append(Note("alignment_window", text, warning=True))
    if len(data) > LANDMARKS:
        text = f"Each sequence is aligned with a fixed sample of up to {LANDMARKS:,} of them."
        notes.append(Note("alignment_sample", text))
    rows = alignment_coordinates(data.residues, data.offsets, request.options.threads)
    return request.vectors(rows, "euclidean", *notes)
