"""From a table with time down its rows to series: choose the values, split by identifier."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from cepstra.core.arrays import Floats
from cepstra.core.attributes import UNSTATED, Quantity
from cepstra.core.calendars import MODEL_CALENDARS
from cepstra.core.raw import RawSeries
from cepstra.core.time import SAMPLES, UNKNOWN
from cepstra.errors import listed
from cepstra.io.attributes import merged
from cepstra.io.options import ReadOptions
from cepstra.io.tables.attributes import (
    column_attributes,
    coordinate_columns,
    coordinates_at,
    group_attributes,
    stated_place,
)
from cepstra.io.tables.columns import Column, Table
from cepstra.io.tables.identifiers import (
    RARE,
    Group,
    as_identifier,
    find_groups,
    find_identifiers,
    find_state,
    split_restarts,
)
from cepstra.io.tables.irregular_times import settle_repeats, timed_rows
from cepstra.io.tables.numbers import read_numbers, stated_errors
from cepstra.io.tables.quantities import of_columns, of_rows, units_of_rows
from cepstra.io.tables.roles import value_columns
from cepstra.io.tables.time_axis import Axis
from cepstra.io.vocabulary import PART_NAMES, names_part, names_time


@dataclass
class Extractor:
    """`codes` are the numbers that the file's format defines as missing."""

    table: Table
    axis: Axis
    options: ReadOptions
    codes: Sequence[float] = ()

    def series(self) -> list[RawSeries]:
        """A series is named "" where the table gives it no name."""
        table, axis, options = self.table, self.axis, self.options
        timing = {*axis.columns, *axis.rivals}
        others = [column for column in table.columns if column not in timing]
        identifiers = find_identifiers(table, others, axis, options)
        free = not identifiers and options.id is None and options.layout != "wide"
        state = find_state(others, axis) if free and not table.transposed else None
        if state:
            others = [column for column in others if column.position != state.position]
            identifiers = [as_identifier(state)]
        columns = value_columns(table, [c for c in others if c not in identifiers], axis, options)
        self._note_axis()
        return self.series_in(columns, identifiers, others, state)

    def series_in(
        self,
        columns: list[Column],
        identifiers: list[Column],
        others: Sequence[Column] = (),
        state: Column | None = None,
    ) -> list[RawSeries]:
        """The series of these columns, for each level of the identifiers.

        `others` may describe the series. `state` is the one identifier, if its levels alternate.
        """
        table, axis = self.table, self.axis
        for guess in axis.guesses:
            table.note("time_format", guess)
        values = read_numbers(table, columns, self.options, self.codes)
        groups = find_groups(table, identifiers, axis, timed_rows(table, axis, values))
        groups = self._without_rare(groups) if state else groups
        if self.options.repeated == "auto" and not table.transposed:
            groups = split_restarts(table, groups, values)
        by_column = of_columns(columns, table, is_long=bool(identifiers) and not state)
        by_group = of_rows(identifiers, [group.first for group in groups])
        units = units_of_rows(table, [group.first for group in groups])
        errors = [stated_errors(column) for column in columns]
        placing = coordinate_columns([c for c in table.columns[:40] if c not in columns])
        place = stated_place(table.context)
        measured = {column.name for column in columns}
        others = [column for column in others if column.name not in measured]
        group_labels = group_attributes(table, groups, [state] if state else identifiers, others)
        column_labels = column_attributes(
            table, columns, by_column, max(group_labels, key=len), is_long=bool(identifiers)
        )
        series, empty = [], []
        for group, of_group, unit, labels in zip(
            groups, by_group, units, group_labels, strict=True
        ):
            where = coordinates_at(placing, group.first) or place
            for column, numbers, error, quantity, own_labels in zip(
                columns, values, errors, by_column, column_labels, strict=True
            ):
                own = column.label if len(columns) > 1 else "" if group.name else column.name
                name = ":".join(filter(None, (group.name, own)))
                one = self._observed(name, group, numbers, error)
                if not len(one.values):
                    empty.append(name or column.label)
                    continue
                stated = quantity if of_group == UNSTATED or column.quantity else of_group
                if unit and len(columns) == 1:
                    stated = Quantity(stated.name, unit)
                series.append(
                    one._replace(
                        quantity=stated,
                        coordinates=column.coordinates or where,
                        attributes=merged(labels, own_labels),
                    )
                )
        if empty:
            table.note("empty", f"Without a single value: {listed(empty)}.")
        return series

    def _without_rare(self, groups: list[Group]) -> list[Group]:
        least = RARE * max(len(group.times) for group in groups)
        if rare := [group for group in groups if len(group.times) < least]:
            count = sum(len(group.times) for group in rare)
            names = listed(group.name for group in rare)
            self.table.note(
                "rare_states", f"{count:,} rows in the rare states {names} are left out."
            )
        return [group for group in groups if len(group.times) >= least]

    def _observed(
        self, name: str, group: Group, numbers: Floats, errors: Floats | None
    ) -> RawSeries:
        errors = None if errors is None else errors[group.rows]
        one = RawSeries(name, group.times, numbers[group.rows], self.axis.scale, errors=errors)
        if (gaps := np.isnan(one.values)).any():
            one = one.at(~gaps)
        if group.repeats and len(one.times):
            lines = self.table.lines[group.rows][~gaps]
            one = settle_repeats(one, lines, self.options.repeated, self.table)
        return one

    def _note_axis(self) -> None:
        axis, table = self.axis, self.table
        if not axis.columns:
            text = "No column gives the time, so the values are taken as evenly spaced (read.time)."
            table.note("time_axis", text)
            return
        kinds = {"month": "months", "day": "dates", "moment": "dates and times"}
        kinds |= {name: f"a model's {name} calendar" for name in MODEL_CALENDARS}
        kind = kinds.get(axis.scale.form, f"the unit {axis.scale.unit}")
        kind = "no stated unit" if axis.scale in (UNKNOWN, SAMPLES) else kind
        names = listed(column.label for column in axis.columns)
        table.note("time_axis", f"Time comes from {names}, in {kind} (read.time, read.time_unit).")
        last = axis.columns[-1]
        by_values = axis.scale == UNKNOWN or (len(axis.columns) > 1 and last.is_numeric)
        named = (
            names_time(last.name)
            or table.transposed
            or any(names_part(last.name, part) for part in PART_NAMES)
        )
        if by_values and last.name and not named and self.options.time is None:
            text = f"{last.name!r} was taken for a time by its values alone."
            table.note("time_guessed", f"{text} If it is none, set read.time.", warning=True)
