"""Do series fluctuate alike, which belong together, and do they share a trend?

The names in `__all__` are the public API. They load on first use, so that the command line
starts without NumPy.
"""

from importlib import import_module
from typing import Any

from cepstra.caches import use_writable_caches

__version__ = "3.0.0"

_HOMES = {
    "snakefile": "cepstra.paths",
    "open_results": "cepstra.storage.opening",
    "CepstraError": "cepstra.errors",
    "SeriesSet": "cepstra.core.series",
    "read": "cepstra.prepare.load",
    "periodogram": "cepstra.spectra.periodograms",
    "multitaper": "cepstra.spectra.tapers",
    "lomb_scargle": "cepstra.spectra.uneven",
    "find_periods": "cepstra.spectra.periods.analysis",
    "fit_exp_model": "cepstra.spectra.exp_model",
    "fit_ratio_model": "cepstra.comparison.ratio.model",
    "compare": "cepstra.comparison.methods",
    "compare_pairs": "cepstra.comparison.methods",
    "goodness_of_fit": "cepstra.comparison.ratio.inference",
    "distances": "cepstra.distance.measures",
    "diana": "cepstra.cluster.trees",
    "cluster_series": "cepstra.cluster.analysis",
    "cluster_similarity": "cepstra.cluster.scores",
    "trend_slopes": "cepstra.trends.slopes",
    "compare_trends": "cepstra.trends.comparison",
    "sync_test": "cepstra.trends.wavk.synchrony",
    "wavk_test": "cepstra.trends.wavk.synchrony",
    "find_groups": "cepstra.cluster.find",
    "trend_clusters": "cepstra.trends.wavk.synchrony",
}

__all__ = [*_HOMES, "simulate"]

use_writable_caches()


def __getattr__(name: str) -> Any:
    if name == "simulate":
        return import_module("cepstra.simulate")
    if name not in _HOMES:
        raise AttributeError(f"module 'cepstra' has no attribute {name!r}")
    return getattr(import_module(_HOMES[name]), name)


def __dir__() -> list[str]:
    return [*__all__, "__version__"]
