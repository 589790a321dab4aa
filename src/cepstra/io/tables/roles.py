"""The role of each column: a series, or its uncertainty, bound, flag, count and so on."""

import re
from collections import defaultdict
from collections.abc import Sequence

import numpy as np

from cepstra.core.attributes import Quantity
from cepstra.core.time import UNKNOWN, TimeScale
from cepstra.errors import CepstraError, listed
from cepstra.io.options import ReadOptions, as_list
from cepstra.io.tables.columns import MOSTLY, Column, Table, is_steady, mostly_even, mostly_rising
from cepstra.io.tables.identifiers import alternates
from cepstra.io.tables.providers import is_light_curve, terse_roles, without_limits
from cepstra.io.tables.time_axis import Axis
from cepstra.io.text.rows import find_column
from cepstra.io.vocabulary import (
    coordinate_in,
    names_counter,
    names_identifier,
    names_part,
    names_well,
    surely_names_time,
    time_unit,
    words,
)

_MOST_UNNAMED = 12
_DECIMAL = re.compile(r"\W{0,2}\d+([.,]\d+[^-/.\d]*|[^\w]*)$")

_POSITION = re.compile(r"(easting|northing|wavelength)( ([xym]|nm))*")
_FLAG = re.compile(
    r"\b([a-z]*flags?|qc|qa|qual|quality|qn|status|attributes?|code|cadenceno|frshtt|souid|rskf|wrtr|eor)\b"
    r"|^q [a-z]+$|\bind$|^wt\d\d$|^barcode$"
)
_MULTI_DAY = re.compile(r"(da|md)(pr|sf|ev|wm|tn|tx)|dwpr|pgtm|fmtm|tobs time")
_COUNT = re.compile(
    r"n|(n|num|no|number|nb)( of)? ?(days?|obs\w*|stations?|samples?|values?|points?|sites?|years?)"
    r"|(obs\w*|stations?|samples?|days?) count|.* n|count|days"
    r"|days of accumulation.*|period over which.*|observations|numsamp|sample depth"
)
_WEIGHT = re.compile(r"(total|number of) weighted obs\w*|fraction of area( \w+)?")
_RESTATED = re.compile(r"linear (trend|fit)|\d+ years? ago")
_OF_A_CORE = re.compile(r"depth.*|z ?(top|bot\w*)|(top|bottom) (depth.*|c?m)|bag")
_COUNT_OF = re.compile(r"n[ _.][A-Za-z]+|N_[A-Za-z]+|N[ .][a-z]+|n[A-Z][a-z]+")  # Not "N America".
_UNCERTAINTY = re.compile(
    r"\b(unc|uncert\w*|err|errs|errors?|stderr|sdev|std? ?dev|sigma|sem|standard dev\w*)\b"
    r"|^(e|er|err) [a-z]|[a-z]{3}err$|^err?(mag|flux)|^sigma(psf|gap)|^mce\b|\w [12]s (pp[mb]|per)"
)
_SPREAD = re.compile(r"\b(sd|se|std)\b")
_STATISTICS = ("sd", "se", "std", "mean", "avg", "average", "of", "the")
_LIMIT = re.compile(
    r"\b(confidence|ci|ci\d\d|[lu]cl|conf|percentile|quantile|coverage)\b|\bbound\b"
)
_SIDE = re.compile(r"\b(lower|upper|lwr|upr)\b")
_SMOOTHED = re.compile(
    r"(?<!no )\b(smooth\w*|lowess|loess|(moving|running|rolling) (average|avg|mean)"
    r"|(five|ten|twenty|5|10|11|20|30) ?(year|yr)s?)\b"
)
_CONDITION = re.compile(
    r"airmass|exptime|timecorr|limitmag|(mom|psf) centr\d|pos corr\d|centroid (col|row)"
    r"|comp star \d|missing|filefracday|magzp\w*|clrco\w+|ccdid|qid|programid"
    r"|diffmaglim|sap bkg|.*\bset ?point|aout \d"
)
_COUNTING = re.compile(
    r"\b(frames?|(frame)?counter|record|index|scan|cycle|seq|sequence|packet|ticks?)\d*\b"
)
_SWITCH = re.compile(
    r"\b(state|mode|ttl|dio|trigger|marker|event|stimulation|valid|overflow|saturated|overrange"
    r"|over range|(in|out)put ?\d|di o|digital|diag)\d*\b"
    r"|^(indicator|definitive|provisional|blend)$|^altimeter type"
)
_MOST_STATES = 8
_OF_AN_IMAGE = ("chi", "sharp", "field", "fwhm", "seeing", "limit", "rb", "sky")
_MAGNITUDES = frozenset(("mag", "magpsf", "magnitude"))
_SKY = frozenset(("ra", "dec"))
_TEMPERATURE = re.compile(r"t\W|temp", re.I)
_FEW_COLUMNS = 40  # A wider table without names is a block of like series.
_MOST_CODES = 2  # An uncertainty is negative only as a code for missing.
_COUNTING_SHARE = 0.7  # Of a counter's steps that are 1, even where it starts over often.

_BOUND = re.compile(
    r"\b(lo|hi|low|high|[lu]b|[lu]l|lower|upper|y ?min|y ?max"
    r"|(lo|hi|min|max|[pqlu]) ?\d\d?)\b|\d ?%"
)
_CENTRE = re.compile(r"\b(median|mean|estimate|best|central|fit|[pq]? ?50)\b")
_STANDARD_ERROR = re.compile(r"\b(unc|uncert\w*|se|sem|sigma|stderr|e|er|1s|dm|du jy)\b|err|^sigma")
_BOUND_SAMPLE = 5000
_MOST_COLUMNS = 40
_FEWEST_ROWS = 8


def value_columns(
    table: Table, candidates: list[Column], axis: Axis, options: ReadOptions
) -> list[Column]:
    if options.columns is not None:
        wanted = as_list(options.columns)
        chosen = (table.columns[find_column(table.names, c, "read.columns")] for c in wanted)
        return [without_limits(table, column) for column in chosen]
    candidates = [without_limits(table, column) for column in candidates]
    numeric = [column for column in candidates if column.is_numeric]
    numeric = [column for column in numeric if not _is_censored(column)] or numeric
    roles = _auxiliary_roles(numeric, bool(axis.columns))
    if not axis.scale.calendar and is_light_curve(numeric, axis.times):
        roles[numeric[1]] = "uncertainty, by its size"
        roles |= dict.fromkeys(numeric[2:], "seeing or sky, by its place")
        numeric[0].quantity = Quantity("magnitude", "mag")
        axis.scale = TimeScale("day") if axis.scale == UNKNOWN else axis.scale
    roles |= dict.fromkeys(axis.rivals, "time")
    readable = set(numeric)
    for column in candidates:
        if column not in readable and (column.name or column.sample):
            roles[column] = "text" if column.sample else "no value"
    _check_text(table, axis, [column for column in candidates if roles.get(column) == "text"])
    by_role = defaultdict(list)
    for column, role in roles.items():
        by_role[role].append(column.label)
    if by_role:
        parts = "; ".join(f"{listed(names, 8)} ({role})" for role, names in by_role.items())
        table.note("columns_skipped", f"Not read as series: {parts}. To choose, set read.columns.")
    columns = [column for column in numeric if column not in roles]
    _attach_errors(
        columns, [column for column, role in roles.items() if role.startswith("uncertainty")]
    )
    _check_unnamed(table, columns)
    return columns


def _check_unnamed(table: Table, columns: list[Column]) -> None:
    """Without names, only their sizes hint that some of a few columns describe the others."""
    if not 1 < len(columns) <= _MOST_UNNAMED or any(column.name for column in columns):
        return
    sizes = [np.median(np.abs(column.observed[:1000])) for column in columns]
    if max(sizes) > 10 * min(sizes):
        text = (
            "The columns have no names and differ much in size. Each is read as a series: if "
            "some are uncertainties, counts or flags, choose by number with read.columns."
        )
        table.note("unnamed_columns", text, warning=True)


def _check_text(table: Table, axis: Axis, columns: list[Column]) -> None:
    """Text that may be numbers gone wrong, or a sign that the layout is not understood."""
    flags = all(len(cell) <= 2 for column in columns for cell in column.sample)
    if (
        columns
        and not axis.columns
        and not any(table.names)
        and not (flags and table.columns[0].is_numeric)
    ):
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


def _is_censored(column: Column) -> bool:
    """Over a tenth of the values are bounds such as "<31", and no slip that could be corrected."""
    unread = column.numbers.unread
    if len(unread) <= max(len(column.observed) / 9, 2):
        return False
    return all(column.cell(row)[0] in "<>≤≥" for row in unread)


def _auxiliary_roles(columns: list[Column], has_time: bool) -> dict[Column, str]:
    """The columns that are not series, each with what it is. Both name and values must fit."""
    names = [words(column.name) for column in columns]
    wells = sum(names_well(column.name) for column in columns)
    plate = wells >= 2 and 2 * wells >= len(columns)
    # Among codes of states or regions, SD, SE, ID and N are series like their neighbours.
    coded = 2 * sum(len(c.name) <= 2 and c.name.isupper() for c in columns) > max(len(columns), 4)
    sides = {match for name in names for match in _SIDE.findall(name)}
    paired = len(sides) > 1 and len({_SIDE.sub("", n) for n in names if _SIDE.search(n)}) < sum(
        bool(_SIDE.search(name)) for name in names
    )
    monthly = any(name.startswith("monthly ") for name in names)
    spreads, known, roles = _spreads(columns), set(names) - {""}, {}
    for column, name in zip(columns, names, strict=True):
        if plate and _is_temperature(column):
            role: str | None = "temperature of the plate"
        elif (paired and _is_limit(name, names)) or _LIMIT.search(name):
            role = "confidence limit"
        elif _SMOOTHED.search(name) or (monthly and name.startswith("annual ")):
            role = "moving average"
        elif _RESTATED.fullmatch(name):
            role = "fitted line or earlier value"
        elif _WEIGHT.fullmatch(name):
            role = "coverage"
        elif name in ("row", "column", "col") and column.is_whole and is_steady(column):
            role = "coordinate"
        elif _is_condition(name, known):
            role = "condition of the observation"
        elif has_time and _OF_A_CORE.fullmatch(name) and mostly_rising(column.observed, 1):
            role = "depth in a core"
        elif name[:1] == "q" and name[1:] in known and _holds_digits(column):
            role = "flag"
        else:
            role = (
                None
                if coded and len(name) <= 2
                else _role(column, name, column in spreads, has_time)
            )
        if role:
            roles[column] = role
    roles |= terse_roles(columns)
    kept_so_far = [column for column in columns if column not in roles]
    roles |= dict.fromkeys(_find_bounds(kept_so_far), "bound")
    roles |= _unnamed_roles([column for column in columns if column not in roles], columns)
    # With no other column, the counts or errors are what the file is about; failing those, flags.
    descriptive = ("identifier", "row number", "time")
    for kept in ((*descriptive, "flag", "coordinate"), descriptive):
        if len(roles) == len(columns):
            roles = {column: role for column, role in roles.items() if role in kept}
    return roles


def _unnamed_roles(left: list[Column], columns: list[Column]) -> dict[Column, str]:
    """Beside measurements, a nameless column of a few whole numbers or of even steps is none."""
    unnamed = [
        column for column in left if not column.name and len(column.observed) > 2 * _MOST_STATES
    ]
    if (
        not unnamed
        or len(columns) > _FEW_COLUMNS
        or not any(c.name or not c.is_whole for c in left)
    ):
        return {}
    roles = {}
    for column in (column for column in unnamed if column.is_whole):
        if _is_switch(column, 4) or alternates(column):
            roles[column] = "state or flag, by its values"
        elif mostly_even(column.observed[:5000]):
            roles[column] = "counter, by its values"
    return roles


def _is_temperature(column: Column) -> bool:
    return bool(_TEMPERATURE.match(column.name)) or "°C" in column.numbers.marks


def _is_switch(column: Column, most: int = _MOST_STATES) -> bool:
    return column.is_whole and len(np.unique(column.observed)) <= most


def _is_condition(name: str, names: set[str]) -> bool:
    of_a_star = (name in _SKY and names >= _SKY) or (
        name in _OF_AN_IMAGE and bool(names & _MAGNITUDES)
    )
    return of_a_star or bool(_CONDITION.fullmatch(name))


def _is_limit(name: str, names: list[str]) -> bool:
    """As opposed to "Upper Lake" and "Lower Lake"."""
    rest = _SIDE.sub("", name).split()
    about = " ".join(word for word in rest if not re.fullmatch(r"limits?|\d+|pct", word))
    return bool(_SIDE.search(name)) and (not about or about in names)


def _spreads(columns: list[Column]) -> set[Column]:
    """Those like "SD" or "sst_se" beside "sst", but not "SE Asia" or a standard "Std 1"."""
    spreads = {column for column in columns if _SPREAD.search(words(column.name))}
    others = {_subject(column) for column in columns if spreads and column not in spreads}
    starts = {subject[:size] for subject in others for size in range(len(subject) + 1)}
    return {c for c in spreads if _subject(c) in starts or _subject(c)[:1] in others}


def _subject(column: Column) -> tuple[str, ...]:
    """What a name is about, without its unit and its statistic."""
    name = words(re.sub(r"[(\[].*", "", column.name))
    return tuple(word for word in name.split() if word not in _STATISTICS)


def names_flag(name: str) -> bool:
    return bool(_FLAG.search(words(name)))


def _role(column: Column, name: str, is_spread: bool, has_time: bool) -> str | None:
    values = column.observed
    if names_counter(column.name) and len(values) > 2 and _counts_up(column):
        return "row number"
    if not name:
        return None
    if _COUNTING.search(name) and column.is_whole and mostly_even(values[:5000]):
        return "row number"
    if _SWITCH.search(name) and _is_switch(column):
        return "flag"
    if _MULTI_DAY.fullmatch(name):
        return "multi-day total or time of an event"
    if (coordinate_in(name) or _POSITION.fullmatch(name)) and 4 * len(np.unique(values)) <= max(
        len(values), 4
    ):
        return "coordinate"
    if has_time and _is_time_part(column):
        return "time"
    if (is_spread or _UNCERTAINTY.search(name)) and len(
        np.unique(values[values < 0])
    ) <= _MOST_CODES:
        return "uncertainty"
    if names_identifier(column.name) and _could_identify(column, name):
        return "identifier"
    if names_flag(name) and column.is_whole:
        return "flag"
    counts = _COUNT.fullmatch(name) or _COUNT_OF.fullmatch(column.name)
    return "count" if counts and column.is_whole else None


def _could_identify(column: Column, name: str) -> bool:
    """A "Sample" or "Channel" whose whole numbers wander from row to row is a detector's count."""
    if name in ("sample", "channel", "sensor") and column.is_whole:
        return is_steady(column) or mostly_rising(column.observed, 0.7)
    return column.is_whole or np.ptp(column.observed) == 0


def _holds_digits(column: Column) -> bool:
    return column.is_whole and bool(0 <= column.observed.min() <= column.observed.max() <= 9)


def _counts_up(column: Column) -> bool:
    """By one, but for restarts. In a long table a named counter may also stand still."""
    steps = np.diff(column.observed)
    moving = steps[steps != 0] if column.name else steps
    return len(moving) > 1 and bool((moving == 1).mean() > _COUNTING_SHARE)


def _is_time_part(column: Column) -> bool:
    name = words(column.name)
    if any(names_part(column.name, part) for part in ("year", "day_of_year")):
        return True
    if name in ("month", "day", "hour", "minute", "week", "quarter", "weekday"):
        return column.is_whole and (np.ptp(column.observed) == 0 or _counts_up(column))
    if re.match(r"(time )?(step|interval) ", name) and time_unit(name):
        return True
    if not surely_names_time(column.name):
        return False
    steps = np.diff(column.observed)
    return not len(steps) or bool((steps >= 0).mean() > MOSTLY)


def _find_bounds(columns: Sequence[Column]) -> list[Column]:
    """Pairs of columns that stand by another and lie on both sides of it in every row.

    A day's minimum and maximum do so too, so a named pair needs the names of bounds.
    """
    bounds: list[Column] = []
    for low, middle, high in zip(columns[:_MOST_COLUMNS], columns[1:], columns[2:], strict=False):
        named = all((_names_bound(low), _names_bound(high), _CENTRE.search(words(middle.name))))
        if named and _enclose([low, high], middle, strictly=False):
            bounds += [low, high]
    centre, index = 0, 1
    while index + 1 < len(columns) <= _MOST_COLUMNS:
        pair = columns[index : index + 2]
        named = all(map(_names_bound, pair))
        unnamed = not any(column.name for column in pair)
        if (named or unnamed) and _enclose(pair, columns[centre], strictly=unnamed):
            bounds += pair
            index += 2
        else:
            centre, index = index, index + 1
    return bounds


def _names_bound(column: Column) -> bool:
    return bool(_BOUND.search(words(column.name)) or _BOUND.search(column.name))


def _enclose(pair: Sequence[Column], centre: Column, strictly: bool) -> bool:
    rows = np.array([column.values[:_BOUND_SAMPLE] for column in (*pair, centre)])
    one, other, middle = rows[:, np.isfinite(rows).all(axis=0)]
    if len(middle) < _FEWEST_ROWS:
        return False
    low, high = (one, other) if one.sum() < other.sum() else (other, one)
    if not ((low <= middle) & (middle <= high)).all():
        return False
    # Bounds move with their centre from row to row, and series at other levels do not.
    astray = max(np.median(np.abs(np.diff(side - middle))) for side in (low, high))
    even = np.median(np.abs(low + high - 2 * middle)) <= np.median(high - low) / 2
    return not strictly or bool(even and astray < np.median(np.abs(np.diff(middle))) / 2)


def _attach_errors(columns: Sequence[Column], uncertainties: Sequence[Column]) -> None:
    """Give each series the standard error that bears its name, or else the one right after it."""
    before = {column.position + 1: column for column in columns}
    for error in uncertainties:
        name = words(error.name)
        if name and not _STANDARD_ERROR.search(name):
            continue  # A standard deviation is a sample's spread, not the error of its mean.
        bearing = [
            c for c in columns[:_MOST_COLUMNS] if c.name and f" {words(c.name)} " in f" {name} "
        ]
        owner = max(bearing, key=lambda c: len(c.name)) if bearing else before.get(error.position)
        owner = owner or (columns[0] if len(columns) == 1 else None)
        if owner is not None and owner.errors is None:
            owner.errors = error
