"""Shapes that the results of every analysis share."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Note:
    """A plain sentence for the user. A warning says how a result may mislead, and the remedy.

    `code` is a stable snake_case name for the kind of note, for programs to match on.
    """

    code: str
    text: str
    warning: bool = False

    def __str__(self) -> str:
        return self.text


@dataclass(frozen=True, kw_only=True)
class TestResult:
    """What every test returns. `hypothesis` states the null hypothesis that was tested."""

    __test__ = False  # Keeps pytest from collecting it.

    method: str
    hypothesis: str
    statistic: float
    pvalue: float
    notes: tuple[Note, ...] = ()

    @property
    def warnings(self) -> tuple[str, ...]:
        return tuple(note.text for note in self.notes if note.warning)
