"""Tables on the page: their columns in words with units, and a layout that fits."""

import re
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass

from cepstra.core.time import TimeScale
from cepstra.report.blocks import Data, TableBlock, cell_text
from cepstra.report.words import p_value

# A word in braces is a unit, which `Headings` fills in.
_WORDS = {
    "first": "First series",
    "second": "Second series",
    "pvalue": "p-value",
    "adjusted": "Adjusted p-value",
    "df": "Degrees of freedom",
    "sha256": "SHA-256 checksum",
    "bytes": "Size (bytes)",
    "n_observed": "Values read",
    "n_analysed": "Values analysed",
    "filled": "Values filled in",
    "latitude": "Latitude (°N)",
    "longitude": "Longitude (°E)",
    "slope": "Slope{rate}",
    "sen": "Sen's slope{rate}",
    "tau": "Kendall's tau",
    "mk_pvalue": "Mann-Kendall p-value",
    "mk_corrected_pvalue": "Corrected Mann-Kendall p-value",
    "mk_seasonal": "Seasonal Mann-Kendall",
    "bend_pvalue": "p-value of a bend",
    "recent_start": "Recent: from{time}",
    "recent_slope": "Recent slope{rate}",
    "recent_low": "Recent slope, at least",
    "recent_high": "Recent slope, at most",
    "steepest_rate": "Steepest rate{rate}",
    "steepest_time": "Steepest at{time}",
    "start": "From{time}",
    "end": "To{time}",
    "values": "Values used",
    "difference": "Difference of slopes{rate}",
    "slope_pvalue": "p-value of the slopes alone",
    "change": "Rise of the first relative to the second{value}",
    "low": "At least",
    "high": "At most",
    "period": "Period{period}",
    "amplitude": "Amplitude{value}",
    "broad": "Broad peak",
    "of": "Belongs to the period{period}",
    "noise_low": "Ratio, at least",
    "noise_high": "Ratio, at most",
    "lowest_frequency": "Lowest frequency{frequency}",
    "highest_frequency": "Highest frequency{frequency}",
    "shortest_period": "Shortest period{step}",
    "longest_period": "Longest period{step}",
    "chi_square_statistic": "Chi-square statistic",
    "chi_square_pvalue": "Chi-square p-value",
    "smooth": "Smoothing (points)",
    "order_rule": "Order chosen by",
    "robust": "Allows for bursts",
    "lag": "Lag (steps)",
    "k": "Clusters",
    "size": "Members",
    "medoid": "Most central member",
    "typical": "Most typical members",
    "trait": "What sets it apart",
    "largest": "Largest cluster",
    "variant": "Encoding",
    "t_value": "t statistic",
    "ar_order": "Order of the noise",
    "a0": "Level",
    "se0": "Its standard error",
}
_IN_ONE_TABLE = {("tests.tsv", "kind"): "Kind of statistic", ("trend_steps.tsv", "size"): "Series"}
_REWRITTEN = (
    (r"^a(\d+)$", r"Term \1"),
    (r"^se\d+$", "Its standard error"),
    (r"^(.*)_pvalue$", r"p-value, \1"),
    (r"^(.*)_sd$", r"Standard deviation of \1"),
    ("adjusted_rand", "adjusted Rand index"),
    ("_", " "),
)

# So many letters fit across a laptop's screen, and in small print across a sheet of paper.
_PAGE_LETTERS = 140
# A heading or a long cell wraps at about this many, and the padding takes a few more.
_HEADING_LETTERS, _CELL_LETTERS, _PADDING = 10, 26, 3
_FEWEST_ROWS_TO_SHORTEN = 3
# These say which row it is, so each piece of a wide table repeats them.
_KEYS = ("series", "first", "second", "cluster", "clustering", "test", "label", "hypothesis")


@dataclass(frozen=True)
class Headings:
    units: dict[str, str]

    @classmethod
    def of(cls, data: Data | None) -> "Headings":
        """Dated series have their slopes and periods in years, and their spectra in steps."""
        if data is None:
            return cls(defaultdict(str))
        time_scale, value = data.time_scale, data.quantity.unit
        own = TimeScale("year", True) if time_scale.calendar else time_scale
        units = {
            "value": value,
            "rate": f"{value} per {own.unit}".strip(),
            "time": "year" if time_scale.calendar else own.plural,
            "period": own.plural,
            "step": time_scale.plural,
            "frequency": f"per {time_scale.unit}",
        }
        return cls({key: f" ({unit})" if unit else "" for key, unit in units.items()})

    def __call__(self, column: str, file: str | None) -> str:
        if words := _IN_ONE_TABLE.get((file or "", column)) or _WORDS.get(column):
            return words.format_map(self.units)
        for pattern, replacement in _REWRITTEN:
            column = re.sub(pattern, replacement, column)
        return column if column.startswith("p-") else column[:1].upper() + column[1:]


@dataclass(frozen=True)
class Grid:
    """A table as shown. `file` names the TSV that has all `total` rows of it."""

    caption: str
    header: list[str]
    rows: list[tuple[str, ...]]
    total: int
    file: str | None


def grids_of(block: TableBlock, headings: Headings) -> Iterator[Grid]:
    """Empty columns are left out, constant ones said once, and a wide table comes in pieces."""
    table = block.table
    texts = {name: [_text(name, cell) for cell in own] for name, own in table.columns.items()}
    texts = {name: own for name, own in texts.items() if any(own)}
    keys = [name for name in list(texts)[:2] if name in _KEYS] or list(texts)[:1]
    constant = {
        name: own[0]
        for name, own in texts.items()
        if name not in keys and len(set(own)) == 1
        if table.total == len(own) >= _FEWEST_ROWS_TO_SHORTEN
        and _is_setting(table.columns[name][0])
    }
    said = ", ".join(f"“{headings(name, table.file)}” is {text}" for name, text in constant.items())
    caption = f"{block.caption} In every row, {said.rstrip('.')}." if said else block.caption
    pieces: list[list[str]] = [list(keys)]
    for name in (name for name in texts if name not in constant and name not in keys):
        if sum(_letters(texts[other]) for other in [*pieces[-1], name]) > _PAGE_LETTERS:
            pieces.append(list(keys))
        pieces[-1].append(name)
    for number, names in enumerate(pieces):
        header = [headings(name, table.file) for name in names]
        rows = list(zip(*(texts[name] for name in names), strict=True))
        own = "The table goes on with these columns." if number else caption
        yield Grid(own, header, rows, table.total, table.file)


def _is_setting(value: object) -> bool:
    """Measured numbers keep their column even where they are equal."""
    return not isinstance(value, float)


def _text(column: str, value: object) -> str:
    text = cell_text(value)
    if text and isinstance(value, float) and (column.endswith("pvalue") or column == "adjusted"):
        return p_value(value).removeprefix("p ").removeprefix("= ")
    return text


def _letters(cells: list[str]) -> int:
    return _PADDING + max(_HEADING_LETTERS, min(_CELL_LETTERS, max(map(len, cells))))
