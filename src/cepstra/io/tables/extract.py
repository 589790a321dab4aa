"""From a table with time down its rows to series: choose the values, split by identifier."""

import re
from collections import Counter, defaultdict
from dataclasses import dataclass

import numpy as np

from cepstra.errors import CepstraError, listed
from cepstra.io.options import ReadOptions, as_list
from cepstra.io.quantities.headings import of_columns
from cepstra.io.raw import SAMPLES, UNKNOWN, RawSeries
from cepstra.io.tables.columns import Column, Table
from cepstra.io.tables.identifiers import Group, find_groups, find_identifiers
from cepstra.io.tables.missing import declared_codes, doubtful_code, find_codes
from cepstra.io.tables.roles import auxiliary_roles, is_light_curve
from cepstra.io.tables.time_axis import Axis
from cepstra.io.tables.vocabulary import PART_NAMES, names_part, names_time
from cepstra.io.tables.words import find_column
from cepstra.series import Floats

_LATEST_TIME = 1e20
_FEW_COLUMNS = 12
_DECIMAL = re.compile(r"\W{0,2}\d+([.,]\d+[^-/.\d]*|[^\w]*)$")


@dataclass
class Extractor:
    table: Table
    axis: Axis
    options: ReadOptions

    def series(self) -> list[RawSeries]:
        """A series is named "" where the table gives it no name."""
        timing = {*self.axis.columns, *self.axis.rivals}
        others = [column for column in self.table.columns if column not in timing]
        identifiers = find_identifiers(self.table, others, self.axis, self.options)
        columns = self._value_columns([column for column in others if column not in identifiers])
        values = self._values(columns)
        used = self._rows_with_values(values)
        self._note_axis()
        series, empty = [], []
        quantities = of_columns(columns, self.table, bool(identifiers))
        for group in find_groups(self.table, identifiers, self.axis, used):
            for column, numbers, quantity in zip(columns, values, quantities, strict=True):
                own = column.label if len(columns) > 1 else "" if group.name else column.name
                name = ":".join(filter(None, (group.name, own)))
                one = self._observed(name, group, numbers[group.rows])
                if len(one.values):
                    series.append(one._replace(quantity=quantity))
                else:
                    empty.append(name or column.label)
        if empty:
            self.table.note("empty", f"Without a single value: {listed(empty)}.")
        return series

    def _value_columns(self, candidates: list[Column]) -> list[Column]:
        table = self.table
        if self.options.columns is not None:
            wanted = as_list(self.options.columns)
            return [table.columns[find_column(table.names, c, "read.columns")] for c in wanted]
        numeric = [column for column in candidates if column.is_numeric]
        numeric = [column for column in numeric if not _is_censored(column)] or numeric
        roles = auxiliary_roles(numeric, bool(self.axis.columns))
        if not self.axis.scale.calendar and is_light_curve(numeric, self.axis.times):
            roles[numeric[1]] = "uncertainty, by its size"
        roles |= dict.fromkeys(self.axis.rivals, "time")
        readable = set(numeric)
        for column in candidates:
            if column not in readable and (column.name or column.sample):
                roles[column] = "text" if column.sample else "no value"
        self._check_text([column for column in candidates if roles.get(column) == "text"])
        by_role = defaultdict(list)
        for column, role in roles.items():
            by_role[role].append(column.label)
        if by_role:
            parts = "; ".join(f"{listed(names, 8)} ({role})" for role, names in by_role.items())
            table.note(
                "columns_skipped", f"Not read as series: {parts}. To choose, set read.columns."
            )
        columns = [column for column in numeric if column not in roles]
        self._check_unnamed(columns)
        return columns

    def _check_unnamed(self, columns: list[Column]) -> None:
        """Without names, only their sizes hint that some of a few columns describe the others."""
        if not 1 < len(columns) <= _FEW_COLUMNS or any(column.name for column in columns):
            return
        sizes = [np.median(np.abs(column.observed[:1000])) for column in columns]
        if max(sizes) > 10 * min(sizes):
            text = (
                "The columns have no names and differ much in size. Each is read as a series: if "
                "some are uncertainties, counts or flags, choose by number with read.columns."
            )
            self.table.note("unnamed_columns", text, warning=True)

    def _check_text(self, columns: list[Column]) -> None:
        """Text that may be numbers gone wrong, or a sign that the layout is not understood."""
        table = self.table
        if columns and not self.axis.columns and not any(table.names):
            raise CepstraError(
                "The layout is not known: there is no header and no time column, and text stands "
                "among the numbers.",
                "Add a header, or set read.time and read.columns.",
                place=table.place(0),
            )
        numberlike = [c.label for c in columns if any(map(_DECIMAL.match, c.sample))]
        if numberlike:
            text = f"{listed(numberlike)} hold numbers mixed with text, and are not read."
            table.note("mixed_columns", f"{text} To see why, name them in read.columns.", True)

    def _values(self, columns: list[Column]) -> list[Floats]:
        """Each column's numbers, with NaN for its missing codes."""
        given = self.options.missing
        declared = declared_codes(self.table.context)
        missing, marks, result = Counter[str](), Counter[str](), []
        for column in columns:
            numbers = column.numbers
            self._require_readable(column)
            values = numbers.values
            if given is not None:
                codes = [code for code in as_list(given) if not isinstance(code, str)]
            else:
                codes = find_codes(column.observed, declared) if len(column.observed) else []
            for code in codes:
                missing[f"{code:g}"] += int((values == code).sum())
                values = np.where(values == code, np.nan, values)
            missing.update(numbers.missing)
            marks.update(numbers.marks)
            result.append(values)
        if given is None:
            self._note_doubtful_codes(columns, result)
        if +missing:
            self.table.note(
                "missing_codes", f"Read as missing: {_counted(+missing)} (read.missing)."
            )
        if marks:
            self.table.note(
                "marks", f"Values keep their number and lose a mark: {_counted(marks)}."
            )
        return result

    def _note_doubtful_codes(self, columns: list[Column], values: list[Floats]) -> None:
        labels = defaultdict(list)
        for column, numbers in zip(columns, values, strict=True):
            if code := doubtful_code(numbers[:: len(numbers) // 20_000 + 1]):
                labels[code].append(column.label)
        for code, names in labels.items():
            text = (
                f"{code} stands out from the values of {listed(names)}, and was read as a number."
            )
            fix = "If it means missing, list it under read.missing with the file's other codes."
            self.table.note("doubtful_code", f"{text} {fix}", warning=True)

    def _require_readable(self, column: Column) -> None:
        if unread := column.numbers.unread:
            more = f", nor are {len(unread) - 1:,} more cells" if len(unread) > 1 else ""
            raise CepstraError(
                f"{column.cell(unread[0])[:60]!r} is not a number{more}.",
                "Correct it, list it under read.missing, or choose columns with read.columns.",
                place=self.table.place(unread[0], column),
            )

    def _rows_with_values(self, values: list[Floats]) -> np.ndarray:
        """Rows without a value are padding, whatever their time. The others need a time."""
        used = np.zeros(len(self.table), dtype=bool)
        for numbers in values:
            used |= ~np.isnan(numbers)
            if used.all():
                break
        untimed = np.flatnonzero(used & ~(np.abs(self.axis.times) < _LATEST_TIME))
        if len(untimed):
            row = int(untimed[0])
            written = " ".join(column.cell(row) for column in self.axis.columns).strip()
            raise CepstraError(
                f"{written[:60]!r} is not a valid time."
                if written
                else "The row has values but no time.",
                "Correct or remove the row, or name the time column with read.time.",
                place=self.table.place(row, self.axis.columns[0]),
            )
        return used

    def _observed(self, name: str, group: Group, values: Floats) -> RawSeries:
        times = group.times
        if (gaps := np.isnan(values)).any():
            times, values = times[~gaps], values[~gaps]
        if group.repeats and len(times):
            times, values = self._without_repeats(group, times, values, gaps)
        return RawSeries(name, times, values, self.axis.scale)

    def _without_repeats(
        self, group: Group, times: Floats, values: Floats, gaps: np.ndarray
    ) -> tuple[Floats, Floats]:
        """Equal repeats are dropped. Others follow read.repeated."""
        distinct, first, index, counts = np.unique(
            times, return_index=True, return_inverse=True, return_counts=True
        )
        if len(distinct) == len(times):
            return times, values
        policy = self.options.repeated
        clashes = np.flatnonzero(values != values[first][index])
        if len(clashes) and policy == "error":
            lines = self.table.lines[group.rows][~gaps]
            stamps = dict.fromkeys(self.axis.scale.show(time) for time in np.unique(times[clashes]))
            raise CepstraError(
                f"Time stamps repeat with different values: {listed(stamps)}.",
                "Name the column that tells series apart with read.id, or the full time with "
                "read.time, or set read.repeated to mean, first or last.",
                place=f"lines {lines[first[index[clashes[0]]]]} and {lines[clashes[0]]}",
            )
        stamps = dict.fromkeys(self.axis.scale.show(time) for time in distinct[counts > 1])
        how = (
            f"their {policy} value is used" if len(clashes) else "with equal values, and count once"
        )
        self.table.note(
            "repeated_times", f"Time stamps {listed(stamps)} repeat, {how} (read.repeated)."
        )
        if policy == "mean":
            return distinct, np.bincount(index, values) / counts
        return distinct, values[first + counts - 1 if policy == "last" else first]

    def _note_axis(self) -> None:
        axis, table = self.axis, self.table
        for guess in axis.guesses:
            table.note("time_format", guess)
        if not axis.columns:
            text = "No column gives the time, so the values are taken as evenly spaced (read.time)."
            table.note("time_axis", text)
            return
        kinds = {"month": "months", "day": "dates", "moment": "dates and times"}
        kind = kinds.get(axis.scale.form, f"the unit {axis.scale.unit}")
        kind = "no stated unit" if axis.scale in (UNKNOWN, SAMPLES) else kind
        names = listed(column.label for column in axis.columns)
        table.note("time_axis", f"Time comes from {names}, in {kind} (read.time, read.time_unit).")
        last = axis.columns[-1]
        by_values = axis.scale == UNKNOWN or (len(axis.columns) > 1 and last.is_numeric)
        named = names_time(last.name) or any(names_part(last.name, part) for part in PART_NAMES)
        if by_values and last.name and not named and self.options.time is None:
            text = f"{last.name!r} was taken for a time by its values alone."
            table.note("time_guessed", f"{text} If it is none, set read.time.", warning=True)


def _is_censored(column: Column) -> bool:
    """Over a tenth of the values are bounds such as "<31", and no slip that could be corrected."""
    unread = column.numbers.unread
    if len(unread) <= max(len(column.observed) / 9, 2):
        return False
    return all(column.cell(row)[0] in "<>≤≥" for row in unread)


def _counted(counts: Counter[str]) -> str:
    return ", ".join(f"{text!r} ({count:,})" for text, count in counts.most_common(6))
