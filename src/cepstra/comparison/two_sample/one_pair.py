"""The tests of Caiado, Crato and Peña (2012) for two series of any lengths."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial
from typing import Any

from cepstra.comparison.two_sample import reduction, spectral
from cepstra.comparison.two_sample.inputs import assumption_notes, two_series
from cepstra.core.arrays import Floats
from cepstra.core.intake import conversion_notes
from cepstra.core.results import TestResult
from cepstra.errors import CepstraError, listed, require_choice

SPECTRAL_TESTS = {"log_periodogram": spectral.log_periodogram_test, "pooled": spectral.pooled_test}


@dataclass(frozen=True)
class Method:
    """`prepare` does the work that depends on one series, and `test` compares two results."""

    shortest: int
    prepare: Callable[[Floats, str], Any]
    test: Callable[[Any, Any], TestResult]

    @classmethod
    def named(cls, name: str, options: dict[str, Any]) -> "Method":
        require_choice("two-sample method", name, [*SPECTRAL_TESTS, "arma"])
        allowed = ["check", "rule"] if name == "arma" else ["check"]
        if unknown := [option for option in options if option not in allowed]:
            raise CepstraError(
                f"Method {name!r} has no option {listed(unknown)}.", f"It takes {listed(allowed)}."
            )
        if name in SPECTRAL_TESTS:
            return cls(reduction.SHORTEST, reduction.NormalisedPeriodogram, SPECTRAL_TESTS[name])
        from cepstra.comparison.two_sample.arma import search, wald  # Loads Numba.

        return cls(search.SHORTEST, search.ArmaSearch, partial(wald.arma_test, **options))


def two_sample_test(series: Any, method: str, *, check: bool = True, **options: Any) -> TestResult:
    """Test whether two independent series have the same spectrum up to scale.

    `method` is "log_periodogram", "pooled" or "arma"; the last takes `rule`, "iii", "i" or "ii".
    `check=False` leaves out the checks for dependence, drift and cycles, which add to `notes`.
    """
    chosen = Method.named(method, options)
    data = two_series(series, chosen.shortest)
    result = chosen.test(*map(chosen.prepare, data, data.names))
    checks = assumption_notes(data) if check else ()
    return replace(result, notes=(*conversion_notes(data), *result.notes, *checks))
