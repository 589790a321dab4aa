"""Collect what preparation did and left out, to say each thing once."""

from collections import defaultdict
from dataclasses import dataclass, field

from cepstra.core.even.filling import Remedy
from cepstra.core.results import Note
from cepstra.core.series import Exclusion
from cepstra.errors import CepstraError, listed


@dataclass
class Log:
    """`source` names the files in an error. `filled` counts interpolated values by series."""

    source: str
    notes: list[Note]
    excluded: list[Exclusion]
    filled: dict[str, int] = field(default_factory=dict)
    remedies: list[Remedy] = field(default_factory=list)
    _by_reason: dict[str, list[str]] = field(default_factory=lambda: defaultdict(list))
    _fixes: set[str] = field(default_factory=set)

    def __post_init__(self) -> None:
        if self.excluded:
            self._by_reason["an exact repeat"] = [exclusion.name for exclusion in self.excluded]

    def note(self, code: str, text: str, warning: bool = False) -> None:
        self.notes.append(Note(code, text, warning))

    def exclude(self, name: str, reason: str, detail: str = "", fix: str = "") -> None:
        """`reason` is shared by many series, and `detail` is this one's."""
        self.excluded.append(Exclusion(name, f"{reason}: {detail}" if detail else reason))
        self._by_reason[reason].append(name)
        if fix:
            self._fixes.add(fix)

    def require_some(self, count: int) -> None:
        if count:
            return
        reason, names = max(self._by_reason.items(), key=lambda item: len(item[1]))
        example = next(one.reason for one in self.excluded if one.name == names[0])
        more = f" The same holds for {len(names) - 1:,} more." if len(names) > 1 else ""
        raise CepstraError(
            f"No series is left to analyse. {names[0]!r} was left out as {example}.{more}",
            "See the settings in brackets."
            if "(" in reason
            else "Check it with `cepstra inspect`.",
            file=self.source,
        )

    def all_notes(self) -> tuple[Note, ...]:
        """One warning tells of every series that was left out."""
        parts = [
            f"{len(names):,} left out as {reason}: {listed(names, 3)}."
            for reason, names in self._by_reason.items()
        ] + sorted(self._fixes)
        # No setting brings back a constant series, so that alone leaves nothing to decide.
        to_decide = set(self._by_reason) != {"constant"}
        left_out = [Note("excluded", " ".join(parts), warning=to_decide)] if parts else []
        return (*self.notes, *left_out)
