"""A column that takes a few states in turn, as the LEDs of a multiplexed photometer do."""

import re
from dataclasses import replace

import numpy as np

from cepstra.core.arrays import Integers
from cepstra.io.tables.axis import Axis
from cepstra.io.tables.columns import Coded, Column
from cepstra.io.tables.vocabulary import words

RARE = 0.1  # A state with under this share of the commonest one's rows is a start-up or a fault.

_STATE = re.compile(r"\b(led|state|flags?|channel|ch|excitation|laser|wavelength|source|filter)\b")
_OF_THE_CALENDAR = re.compile(
    r"season|seas|quarter|qtr|q|month|(week ?)?day|dow|hour|period|half|shift"
)
_PACKED_LEDS = ("led state", "flags")  # The three lowest bits are the LEDs; the rest are inputs.
_MOST_STATES = 8
_FEWEST_TURNS = 8
_IN_TURN = 0.9  # Dropped frames break the order now and then.
_SAMPLE = 2000
_REACH = 40
_LED_CODES = 8


def find_state(candidates: list[Column], axis: Axis) -> Column | None:
    """The column whose states interleave several series, by its name or by its effect."""
    cycling = [c for c in map(_without_inputs, candidates[:_REACH]) if takes_turns(c)]
    named = [column for column in cycling if _STATE.search(words(column.name))]
    if named or (axis.scale.calendar and axis.scale.form != "moment"):
        return next(iter(named), None)
    others = [c for c in candidates[:_REACH] if c not in cycling and c.is_numeric]
    unnamed = (c for c in cycling if not _OF_THE_CALENDAR.fullmatch(words(c.name)))
    return next((c for c in unnamed if any(_separates(c, other) for other in others)), None)


def takes_turns(column: Column) -> bool:
    if column.size < 2 * _FEWEST_TURNS or len(set(column.sample)) > 2 * _MOST_STATES:
        return False
    if column.is_numeric and not column.is_whole:
        return False
    codes = _first_codes(column)
    counts = np.bincount(codes)
    states = int((counts >= RARE * counts.max()).sum())
    if not 2 <= states <= _MOST_STATES or len(codes) < _FEWEST_TURNS * states:
        return False
    return bool(
        (codes[states:] == codes[:-states]).mean() >= _IN_TURN <= (codes[1:] != codes[:-1]).mean()
    )


def _first_codes(column: Column) -> Integers:
    cells = [column.cell(row) for row in range(min(column.size, _SAMPLE))]
    return np.unique(cells, return_inverse=True)[1]


def _without_inputs(column: Column) -> Column:
    if (
        words(column.name) not in _PACKED_LEDS
        or not column.is_whole
        or column.observed.max() < _LED_CODES
    ):
        return column
    return replace(column, content=column.values % _LED_CODES)


def _separates(state: Column, other: Column) -> bool:
    """Whether values differ far more from one state to the next than within a state."""
    codes = _first_codes(state)
    values, period = other.values[: len(codes)], len(np.unique(codes[len(codes) // 2 :]))
    between, within = np.abs(np.diff(values)), np.abs(values[period:] - values[:-period])
    between, within = between[np.isfinite(between)], within[np.isfinite(within)]
    return bool(len(between) and len(within) and np.median(between) > 3 * np.median(within))


def as_identifier(state: Column) -> Column:
    """The states under the names that their series take, as in "LedState 2"."""
    levels, codes = state.coded
    lead = f"{state.name or 'state'} " if state.is_numeric else ""
    return replace(state, content=Coded([level and lead + level for level in levels], codes))
