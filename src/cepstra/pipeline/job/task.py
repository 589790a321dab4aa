"""What a stage works with: its settings, what earlier jobs stored, and a place for its results."""

from collections import Counter
from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING, Any

from cepstra.errors import CepstraError
from cepstra.pipeline.layout import WORK
from cepstra.pipeline.records import Record, read_record
from cepstra.storage.tables import Table
from cepstra.threads import usable_cores

if TYPE_CHECKING:  # The job that joins the sections then starts without NumPy.
    from cepstra.core.inventory import Inventory

Summary = dict[str, Any]


@dataclass(frozen=True)
class Outcome:
    """`result` goes to the report, as the types that Python users get.

    `summary` is its stored form in summary.json, which the report never reads. `data` is what later
    analyses may load.
    """

    result: object = None
    summary: Summary = field(default_factory=dict)
    data: dict[str, Any] = field(default_factory=dict)


@dataclass(frozen=True)
class Skipped:
    """The result of an analysis that did not run. If it was not `suited`, nobody need be told."""

    reason: str
    suited: bool


class NotSuited(CepstraError):
    """An analysis does not apply to this data. It is skipped unless the config asks for it."""


@dataclass
class Job:
    """The brief that the rule gave its script.

    `after` names the earlier jobs as folder/name, `sources` has the checksums of the user's
    files, and `results` the names that the rule declares.
    """

    out: str
    folder: str
    name: str
    key: str
    settings: dict[str, Any]
    sources: dict[str, str]
    after: list[str]
    results: list[str]

    @cached_property
    def records(self) -> dict[str, Record]:
        found = {job: read_record(self.stored(job, ".json")) for job in self.after}
        if lost := [job for job, record in found.items() if record is None]:
            raise CepstraError(f"The job {lost[0]} has left no record.", "Run everything again.")
        return {job: record for job, record in found.items() if record}

    @cached_property
    def inventory(self) -> "Inventory":
        inventory: Inventory = self.load("read", "0 result")
        return inventory

    def load(self, job: str, key: str) -> Any:
        from cepstra.storage import archive

        return archive.load(self.stored(job, ".npz"), key)

    def stored(self, job: str, suffix: str) -> Path:
        return Path(self.out, WORK, self.named(job) + suffix)

    def named(self, job: str) -> str:
        return job if job in self.after else f"{self.folder}/{job}"


class Task:
    """One call of a stage. An analysis is called once for each quantity, and sees only that one.

    Nothing that it adds is written before all calls have ended.
    """

    def __init__(
        self, job: Job, quantity: int | None = None, numbered: Counter[str] | None = None
    ) -> None:
        self.job, self.settings, self.threads = job, job.settings, usable_cores()
        self._quantity = quantity
        self.numbered = Counter(numbered)
        self.tables: dict[str, Table] = {}
        self.texts: dict[str, str] = {}
        self.arrays: dict[str, dict[str, Any]] = {}

    def of_quantity(self, quantity: int) -> "Task":
        """A view of what earlier jobs stored for one of the dataset's quantities."""
        return Task(self.job, quantity)

    @property
    def inventory(self) -> "Inventory":
        return self.job.inventory

    @property
    def count(self) -> int:
        """The number of series of this task's quantity."""
        return self.inventory.counts[self._quantity or 0]

    @property
    def is_side(self) -> bool:
        """Whether this analysis only runs unasked beside the groups of proteins."""
        unasked = self.settings["optional"] and self.job.name not in ("distances", "cluster")
        return unasked and self.inventory.side_sample is not None

    def summary_of(self, job: str) -> Summary:
        """An earlier job's summary. `job` is a name in this folder, or an entry of `after`."""
        summaries = self.job.records[self.job.named(job)]["summaries"]
        return summaries[0 if job == "read" else self._quantity or 0]

    def load(self, job: str, key: str = "result") -> Any:
        """An earlier job's result, or what it handed on under this key of its `data`."""
        if job != "read":
            return self.job.load(job, f"{self._quantity or 0} {key}")
        found, quantities = self.job.load(job, f"0 {key}"), self.inventory.quantities
        if self._quantity is None or len(quantities) == 1 or not hasattr(found, "by_quantity"):
            return found
        if not (own := found.by_quantity().get(quantities[self._quantity])):
            raise NotSuited("No series of this quantity is long enough.")
        return found.select(own)

    def numbers_before(self, kind: str, count: int) -> int:
        """Reserve `count` numbers, and say how many the earlier quantities took.

        Adding that keeps the clusters of two quantities apart in one table.
        """
        self.numbered[kind] += count
        return self.numbered[kind] - count

    def add_table(self, name: str, table: Table) -> None:
        if table:
            self.tables[name] = table

    def add_text(self, name: str, text: str) -> None:
        self.texts[name] = text

    def add_arrays(self, name: str, arrays: dict[str, Any]) -> None:
        self.arrays[name] = arrays
