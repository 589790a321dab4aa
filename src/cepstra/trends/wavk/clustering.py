"""Groups of series that share a trend, found by repeating the synchrony test."""

from dataclasses import dataclass
from numbers import Real
from typing import Any

import numpy as np

from cepstra.core.arrays import Floats, Integers
from cepstra.core.results import Note, Readable
from cepstra.core.seeds import Seed
from cepstra.errors import CepstraError, listed
from cepstra.trends.wavk.prepared import PreparedTest, WavkOptions
from cepstra.trends.wavk.results import TrendTestResult
from cepstra.trends.wavk.synchrony import several


@dataclass(frozen=True)
class Step:
    """One test of the search. `set_aside` is None where the series passed."""

    size: int
    statistic: float
    pvalue: float
    set_aside: str | None


@dataclass(frozen=True, eq=False)
class TrendClusters(Readable):
    """Cluster j, from 1, is `groups[j - 1]`. Each series in `alone` has a later number to itself.

    `overall` is the test of all the series, with their names, times and values. `fitted` holds
    each series' trend within its group, or its own trend if it is alone.
    """

    labels: Integers
    groups: tuple[TrendTestResult, ...]
    alone: tuple[str, ...]
    fitted: Floats
    steps: tuple[Step, ...]
    overall: TrendTestResult
    alpha: float
    notes: tuple[Note, ...]

    @property
    def names(self) -> tuple[str, ...]:
        return self.overall.names

    def _sentences(self) -> list[str]:
        shared = [f"Share a trend: {listed(group.names)}." for group in self.groups]
        return shared + [f"Alone: {listed(self.alone)}."] * bool(self.alone)


def trend_clusters(
    series: Any,
    degree: int = 1,
    method: str = "calibrated",
    window: int | None = None,
    seed: Seed = 0,
    *,
    alpha: float = 0.05,
    **options: Any,
) -> TrendClusters:
    """Set aside the series that contributes most until the rest pass, then repeat on those.

    A group passes when its p-value exceeds `alpha`. The other arguments are those of `sync_test`,
    and with the same ones `overall` equals its result.
    """
    prepared = PreparedTest(several(series), WavkOptions(degree, method, window, **options))
    replications, engine = prepared.replications, prepared.engine
    _require_attainable(alpha, replications)
    blocks = list(prepared.blocks(seed))
    names = engine.data.names
    labels = np.zeros(len(names), dtype=np.int64)
    fitted = engine.data.rows - engine.design.residuals(engine.data.rows)
    steps: list[Step] = []
    groups, alone = [], []
    members = waiting = np.arange(len(names))
    while len(waiting):
        if len(members) == 1:
            alone.append(members[0])
        else:
            verdict = engine.judge(members, blocks)
            if not steps:
                overall = prepared.result(members, verdict, prepared.notes)
            statistic = float(verdict.contributions.sum())
            # The published test also rejects in the lower tail.
            side = 1 if statistic >= np.median(verdict.bootstrap) else -1
            worst = members[np.argmax(side * verdict.contributions)]
            passed = verdict.pvalue > alpha
            steps.append(
                Step(len(members), statistic, verdict.pvalue, None if passed else names[worst])
            )
            if not passed:
                members = members[members != worst]
                continue
            groups.append(prepared.result(members, verdict))
            labels[members], fitted[members] = len(groups), verdict.fitted
        members = waiting = np.setdiff1d(waiting, members)
    alone.sort()
    labels[alone] = len(groups) + 1 + np.arange(len(alone))
    return TrendClusters(
        labels=labels,
        groups=tuple(groups),
        alone=tuple(names[i] for i in alone),
        fitted=fitted,
        steps=tuple(steps),
        overall=overall,
        alpha=alpha,
        notes=(_caveat(len(steps), alpha), *overall.notes),
    )


def _require_attainable(alpha: float, replications: int) -> None:
    if not isinstance(alpha, Real) or not 0 < alpha < 1:
        raise CepstraError(f"alpha is {alpha!r}.", "Use a level between 0 and 1, such as 0.05.")
    if alpha * (replications + 1) < 2:
        raise CepstraError(
            f"With {replications} replications no p-value can be as small as alpha = {alpha:g}.",
            f"Use at least {int(np.ceil(2 / alpha))} replications.",
        )


def _caveat(tests: int, alpha: float) -> Note:
    text = (
        f"The groups come from {tests} {'test' if tests == 1 else 'tests'} at level {alpha:g} on "
        "the same data. Repeated testing raises the chance of a false split, and a group's p-value "
        "is no evidence that its trends are equal, since the group was chosen to pass. Read the "
        "groups as a description."
    )
    return Note("repeated_testing", text, True)
