"""The conclusions of Caiado, Crato and Peña (2012), checked against the study's cells.

The paper draws its results without numbers, so each conclusion is read as a rule on mean rates.
"""

from collections.abc import Callable
from statistics import fmean

from cepstra.studies.cells import Cell

_NULLS = {"a": "0.5", "b": "-0.5", "c": "0", "d": "0", "e": "0.7"}
_SMALL = ("50, 50", "100, 100", "100, 50", "150, 75")
_LARGE = ("1000, 1000", "2000, 2000", "1000, 500", "2000, 1000")
# The unequal pairs whose shorter series has an equal pair of its own.
_TWINS = {
    "100, 50": "50, 50",
    "200, 100": "100, 100",
    "1000, 500": "500, 500",
    "2000, 1000": "1000, 1000",
}
_TESTS = ("log_periodogram", "pooled", "arma")
_SIMILAR_POWER = 0.1
_CLOSE_SIZE = 0.03


def conclusions(cells: list[Cell]) -> list[dict[str, object]]:
    rates = [cell for cell in cells if cell["quantity"] == "rejection_rate"]

    def mean(method: str, null: bool, cases: str = "abcde", lengths: tuple[str, ...] = ()) -> float:
        return fmean(
            cell["obtained"]
            for cell in rates
            if cell["method"] == method
            and cell["case"] in cases
            and (cell["value"] == _NULLS[cell["case"]]) == null
            and cell["lengths"] in (lengths or (cell["lengths"],))
        )

    def check(
        claim: str, rule: str, holds: Callable[..., bool], *pairs: tuple[float, float]
    ) -> dict[str, object]:
        return {
            "conclusion": claim,
            "holds": all(holds(*pair) for pair in pairs),
            "rule": rule,
            "figures": "; ".join(f"{a:.2f} against {b:.2f}" for a, b in pairs),
        }

    return [
        check(
            "Power grows with the length.",
            "Mean power at 1,000 or more exceeds that at 150 or less, for log_periodogram, "
            "pooled and arma.",
            lambda large, small: large > small,
            *((mean(m, False, lengths=_LARGE), mean(m, False, lengths=_SMALL)) for m in _TESTS),
        ),
        check(
            "In short series of cases (a) to (c), the ARMA test has more power than the "
            "log-periodogram test.",
            "Mean power of arma exceeds that of log_periodogram in each of the three cases.",
            lambda arma, other: arma > other,
            *(
                (mean("arma", False, c, _SMALL), mean("log_periodogram", False, c, _SMALL))
                for c in "abc"
            ),
        ),
        check(
            "In cases (d) and (e) those two tests perform alike.",
            f"Mean power of arma is within {_SIMILAR_POWER} of that of log_periodogram in each "
            "case.",
            lambda arma, other: abs(arma - other) <= _SIMILAR_POWER,
            *((mean("arma", False, c), mean("log_periodogram", False, c)) for c in "de"),
        ),
        check(
            "In short series the ARMA test rejects slightly more often than its level.",
            "Its mean size in cases (a) to (d) is above the level, and below twice the level.",
            lambda size, level: level < size < 2 * level,
            (mean("arma", True, "abcd", _SMALL), 0.1),
        ),
        check(
            "The log-periodogram test's size is very close to its level.",
            f"Its mean size is within {_CLOSE_SIZE} of the level in each of cases (a) to (e).",
            lambda size, level: abs(size - level) <= _CLOSE_SIZE,
            *((mean("log_periodogram", True, c), 0.05 if c == "e" else 0.1) for c in "abcde"),
        ),
        check(
            "The log-periodogram test's size does not change with the length.",
            f"Its mean size in cases (a) to (d) is within {_CLOSE_SIZE} for long and short series.",
            lambda large, small: abs(large - small) <= _CLOSE_SIZE,
            (
                mean("log_periodogram", True, "abcd", _LARGE),
                mean("log_periodogram", True, "abcd", _SMALL),
            ),
        ),
        check(
            "The log-periodogram test generally has more power than the pooled likelihood ratio.",
            "Its mean power over all cases is the higher.",
            lambda own, pooled: own > pooled,
            (mean("log_periodogram", False), mean("pooled", False)),
        ),
        check(
            "The tests do alike for equal and unequal lengths.",
            f"For each test, mean power changes by at most {_SIMILAR_POWER} when one series is "
            "twice as long.",
            lambda unequal, equal: abs(unequal - equal) <= _SIMILAR_POWER,
            *(
                (mean(m, False, lengths=(*_TWINS,)), mean(m, False, lengths=(*_TWINS.values(),)))
                for m in _TESTS
            ),
        ),
    ]
