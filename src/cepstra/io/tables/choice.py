"""Of the tables in a file, choose those that hold its series, and name these apart."""

import re
from collections import Counter
from dataclasses import dataclass
from os.path import commonprefix

from cepstra.core.attributes import UNSTATED, Quantity
from cepstra.core.raw import RawSeries, Reading
from cepstra.core.results import Note
from cepstra.errors import CepstraError, listed
from cepstra.io.options import ReadOptions, as_list
from cepstra.io.tables.layouts import NoTimeCourse
from cepstra.io.vocabulary import AUXILIARY_TABLE, names_well

_SHORTEST_SIDE_TABLE = 8
_NO_CHANNEL = re.compile(r"plate|rep|run|exp|sample|day", re.I)
_MOST_SETTINGS = 24  # Cells in a line or two of settings.
_LONG_START = 25  # Characters that all titles start with, which would only lengthen the names.


@dataclass(eq=False)
class Candidate:
    """One table and its reading, or the error that reading it gave."""

    line: int
    sheet: str
    title: str
    size: int
    rows: int = 0
    names: tuple[str, ...] = ()
    stated: bool = False
    series: tuple[RawSeries, ...] = ()
    notes: tuple[Note, ...] = ()
    error: CepstraError | None = None
    settings: bool = False

    @property
    def is_auxiliary(self) -> bool:
        """Settings, peak lists, results and the like."""
        return (
            self.settings
            or isinstance(self.error, NoTimeCourse)
            or bool(AUXILIARY_TABLE.search(" ".join([self.title[:40], *self.names[:1]])))
        )

    @property
    def label(self) -> str:
        where = f"sheet {self.sheet}, line {self.line}" if self.sheet else f"line {self.line}"
        return f"{self.title[:50]} ({where})" if self.title else where


def chosen_series(found: list[Candidate], options: ReadOptions) -> Reading:
    """A series that has no name of its own is named ""."""
    chosen = _given(found, options) if options.table is not None else _choose(found)
    _require_series(chosen)
    notes = [note for table in chosen for note in table.notes]
    others = [t for t in found if t not in chosen and (t.series or t.error)]
    # Even one row may be a series, if it holds much of the file's numbers.
    large = [t for t in others if t.size > max(_MOST_SETTINGS, max(c.size for c in chosen) / 4)]
    skipped = [t for t in others if t in large or (t.rows > 2 and not t.settings)]
    if skipped:
        text = f"Other tables were skipped: {listed((t.label for t in skipped), 10)} (read.table)."
        timed = any(table.stated for table in chosen)
        notable = any(
            t.rows >= _SHORTEST_SIDE_TABLE
            and not t.is_auxiliary
            and (t.stated or t.error or not timed)
            for t in skipped
        )
        notable |= any(t.rows <= 2 for t in large)
        notes.append(Note("tables_skipped", text, warning=notable and options.table is None))
    return Reading(_named(chosen), notes)


def _choose(found: list[Candidate]) -> list[Candidate]:
    """The largest table of series, and the others of its kind."""
    candidates = [table for table in found if table.series or table.error]
    if any(table.series and table.stated and table.rows > 2 for table in found):
        candidates = [table for table in candidates if not isinstance(table.error, NoTimeCourse)]
    if not candidates:
        return []
    proper = [table for table in candidates if not table.is_auxiliary]
    largest = max(table.size for table in candidates)
    if any(t.rows >= _SHORTEST_SIDE_TABLE and (t.stated or 4 * t.size > largest) for t in proper):
        candidates = proper
    main = max(
        candidates, key=lambda table: table.size * (10 if table.stated and table.rows > 2 else 1)
    )
    return [table for table in candidates if table is main or _belongs_with(table, main)]


def _belongs_with(table: Candidate, main: Candidate) -> bool:
    if any(table.names) and table.names == main.names:
        return True
    if table.rows < min(main.rows, _SHORTEST_SIDE_TABLE) or (
        table.stated < main.stated and not table.error
    ):
        return False
    if table.error or main.error:
        return table.size * 4 >= main.size
    scale, main_scale = table.series[0].scale, main.series[0].scale
    same_axis = scale.unit == main_scale.unit or (
        table.stated and scale.calendar == main_scale.calendar
    )
    return same_axis and (table.stated or table.size * 4 >= main.size)


def _given(found: list[Candidate], options: ReadOptions) -> list[Candidate]:
    """The tables that read.table names, by the line where their data start or by title."""
    chosen = []
    for wanted in as_list(options.table):
        hits = [
            table
            for table in found
            if (
                table.line == wanted
                if isinstance(wanted, int)
                else wanted.casefold() in table.title.casefold()
            )
        ]
        if not hits:
            tables = listed((table.label for table in found if table.rows > 2), 20)
            raise CepstraError(
                f"read.table: no table matches {wanted!r}.", f"The file has {tables}."
            )
        chosen += [table for table in hits if table not in chosen]
    return chosen


def _require_series(chosen: list[Candidate]) -> None:
    for table in chosen:
        if table.error:
            error = table.error
            place = ", ".join(filter(None, (table.sheet and f"sheet {table.sheet!r}", error.place)))
            raise CepstraError(error.cause, error.fix, place=place)
    if not any(table.series for table in chosen):
        raise CepstraError(
            "No series was found: the file has no table with a column of numbers beside its times.",
            "Check the file, or set read.delimiter, read.time or read.columns.",
        )


def _named(chosen: list[Candidate]) -> list[RawSeries]:
    """Names that repeat between tables take the table's title. Over wells it names a channel."""
    counts = Counter(name for table in chosen for name in {one.name for one in table.series})
    clash = max(counts.values()) > 1
    series, names = [], []
    for table, prefix in zip(chosen, _prefixes(chosen), strict=True):
        for one in table.series:
            unstated = clash and one.quantity == UNSTATED and names_well(one.name)
            is_channel = unstated and prefix == table.title and not _NO_CHANNEL.search(prefix)
            named = one._replace(quantity=Quantity(prefix)) if is_channel else one
            if clash and prefix not in (known := one.attributes or {}).values():
                key = "channel" if is_channel and "well" in known else "table"
                named = named._replace(attributes={**known, key: prefix})
            series.append(named)
            own = one.name if len(table.series) > 1 else ""
            names.append(":".join(filter(None, (prefix, own))) if clash else one.name)
    return [one._replace(name=name) for one, name in zip(series, names, strict=True)]


def _prefixes(tables: list[Candidate]) -> list[str]:
    """What sets each table apart: its sheet, the distinct end of its title, or its number."""
    titles = [table.title for table in tables]
    shared = re.sub(r"\S*$", "", commonprefix(titles))  # noqa: RUF071
    titles = [title.removeprefix(shared if len(shared) > _LONG_START else "") for title in titles]
    for choice in ([table.sheet for table in tables], titles):
        if all(choice) and len(set(choice)) == len(tables):
            return choice
    return [f"table {number}" for number in range(1, len(tables) + 1)]
