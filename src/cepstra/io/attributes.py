"""What files say of their series, under one name whatever the file calls it.

A column, a NetCDF variable and a key in a header are all named by `attribute_names`.
"""

import re
from collections import defaultdict
from collections.abc import Collection, Iterable, Mapping, Sequence
from functools import lru_cache
from math import prod

from cepstra.core.attributes import Value
from cepstra.core.raw import RawSeries
from cepstra.io.quantities import wavelengths_in
from cepstra.io.vocabulary import ROW_NAMES, names_band, words

SeriesAttributes = Mapping[str, Value]

_ID = "(id|identifier|no|nr|number|code)"
# Of several headings with one meaning, the first here takes its name, and the rest keep their own.
# So a station's name is its `station` only where it has no code, and is else its `place`.
_HEADINGS = {
    "station": (
        rf"(stations?|stn|site|climate) ?{_ID}|staid|num poste|.* station (no|number)",
        "station|stn",
        "(station|stn) ?name",
    ),
    "place": (
        "place|site( ?name)?|(station|stn) ?name",
        "(location|city)( name)?",
        "region( name)?|area name",
        "entity|country( name)?",
    ),
    "well": ("well( (id|name|position))?",),
    "plate": (f"plate( ?({_ID}|name|barcode))?",),
    "sample": ("sample( ?name)?", "sample ?id"),
    "object": ("(object|star)( ?name)?", "(object|obj|star) ?id|oid"),
    "scenario": ("scenario|scen",),
    "model": ("model( (id|name))?",),
    "run": ("run|realization|(ensemble )?member( id)?|variant label",),
    "variable": ("(variable|element|parameter|indicator)( name)?|datatype", "parameter cd"),
    "channel": ("channel",),
    "wavelength": ("wavelength( nm)?",),
}
_PATTERNS = [(name, re.compile(p)) for name, patterns in _HEADINGS.items() for p in patterns]
_ANY_HEADING = re.compile("|".join(pattern.pattern for _, pattern in _PATTERNS))

_WELL = re.compile(r"(?:.*:)?((?i:well)[ _]?)?([A-Z]|A[A-F])(\d\d?)")
_NUMBERED_WELL = re.compile(r"well[ _]?(\d+)", re.I)
_ROW_NUMBERS = {letter: number for number, letter in enumerate(ROW_NAMES)}
_FEWEST_WELLS = 6  # A1, A2, B1 and B2 are as likely groups, or emission scenarios.
_MANY_WELLS = 24
_USUAL_PLATE, _LARGEST_PLATE = (16, 24), (32, 48)  # Rows by columns, at the most.

# Keys such as "Model" and "Filter" describe the instrument, so only these count in a header.
_KEY_AND_VALUE = re.compile(
    r'[#%!\s",;]*+((?:plate|station|site|climate|country|sample|object|wavelength)'
    r'(?:[ _-]?\(?[a-z]{2,10}[.)]?)?)"?( ?[:=]|(?=[\t,;]))["\s,;]*+(.+)',
    re.I,
)
_NEXT_CELL = re.compile(r"[\t;]|,(?! )")
_NEXT_KEY = re.compile(r"(\s+-)?\s+\w+:\s.*|\s\s.*")
_PLATE_TITLE = re.compile(r"plate[ _#]*\d+", re.I)
_PHRASES = (
    r"series of station (?P<place>.+) \(STAID: *(?P<station>\d+)\)",  # ECA&D.
    r"^(?P<station>.+)\nLocation:? \d+E \d+N",  # The Met Office.
    r"^Plate:\t(?P<plate>[^\t\n]+)\t.*Format\t",  # SoftMax, and its one wavelength of absorbance.
    r"^Plate:\t(?:[^\t\n]*\t){4}Absorbance\t(?:[^\t\n]*\t){8}1\t(?P<wavelength>\d+)\t",
)
_LONGEST_LINE = 300


@lru_cache(maxsize=2**12)
def has_fixed_name(heading: str) -> bool:
    return names_band(heading) or bool(_ANY_HEADING.fullmatch(words(heading)))


def attribute_names(headings: Iterable[str]) -> dict[str, str]:
    """The attribute of each heading: "station" for "STAID", and "dose" for "dose"."""
    own = {heading: heading for heading in headings}
    free = [heading for heading in own if has_fixed_name(heading)]
    # A heading that is spelt as a fixed name keeps it, so that no two attributes share one.
    fixed = {heading: heading for heading in free if heading in _HEADINGS or heading == "band"}
    meanings = [("band", heading) for heading in free if names_band(heading)]
    meanings += [
        (name, h) for name, pattern in _PATTERNS for h in free if pattern.fullmatch(words(h))
    ]
    for name, heading in meanings:
        if heading not in fixed and name not in fixed.values():
            fixed[heading] = name
    return own | fixed


def with_attributes(series: Iterable[RawSeries], shared: SeriesAttributes) -> list[RawSeries]:
    """The series with these attributes too. Their own prevail."""
    return [one._replace(attributes=merged(shared, one.attributes or {})) for one in series]


def merged(general: SeriesAttributes, specific: SeriesAttributes) -> SeriesAttributes:
    """Either of them itself if the other is empty, so that many series share one mapping."""
    return {**general, **specific} if general and specific else general or specific


def wells_among(names: Sequence[str], on_a_plate: bool) -> dict[str, str]:
    """The well of each name that is one, spelt as "A1". Empty unless the names are a plate's.

    `on_a_plate` says that the file speaks of a plate, and else the names must show it.
    """
    matches = [match for match in map(_WELL.fullmatch, names) if match and int(match[3])]
    if 2 * len(matches) > len(names):
        sure = all(match[1] for match in matches) or _lie_on_a_plate(matches, on_a_plate)
        return {match[0]: f"{match[2]}{int(match[3])}" for match in matches} if sure else {}
    numbered = {match[0]: match[1] for match in map(_NUMBERED_WELL.fullmatch, names) if match}
    return numbered if on_a_plate or len(numbered) >= _MANY_WELLS else {}


def _lie_on_a_plate(matches: Collection[re.Match[str]], expected: bool) -> bool:
    """Whether letters and numbers lie as wells do, unlike controls C1 to C3 beside T1 to T3."""
    wells = {(_ROW_NUMBERS[match[2]], int(match[3])) for match in matches}
    rows = {row for row, _ in wells}
    many = len(wells) >= _MANY_WELLS and len(rows) > 1
    height, width = (
        _LARGEST_PLATE if len(wells) > prod(_USUAL_PLATE) or (expected and many) else _USUAL_PLATE
    )
    if max(rows) >= height or max(column for _, column in wells) > width:
        return False
    if expected or len(rows) < 2:
        return expected
    adjacent = max(rows) - min(rows) < len(rows)
    if many:
        return adjacent or len(rows) > 2
    padded = any(match[3].startswith("0") for match in matches)
    return adjacent and min(rows) <= 1 and (len(wells) >= _FEWEST_WELLS or padded)


def stated_in(lines: Iterable[str]) -> dict[str, Value]:
    """What the lines of a header state once, as in "Plate Number,Plate 2" or "# Station: 5792"."""
    short = [line[:_LONGEST_LINE] for line in lines]
    by_key: dict[str, set[str]] = defaultdict(set)
    for key, value in filter(None, map(_key_and_value, short)):
        by_key[key].add(value)
    text = "\n".join(short)
    for match in (match for phrase in _PHRASES for match in re.finditer(phrase, text, re.M)):
        for key, value in match.groupdict().items():
            by_key[key].add(value.strip(' \t,;"'))
    stated: dict[str, Value] = {
        name: by_key[key].pop()
        for key, name in attribute_names(by_key).items()
        if name in _HEADINGS and len(by_key[key]) == 1
    }
    if number := re.fullmatch(r"(\d+(?:\.\d+)?)( ?nm)?", str(stated.pop("wavelength", ""))):
        stated["wavelength"] = float(number[1])
    return stated


def of_channel(title: str) -> SeriesAttributes:
    """A channel such as "OD600" or "GFP:485,528", with its wavelengths."""
    return {"channel": title, **wavelengths_in(title)} if title else {}


def of_sheet(sheet: str) -> SeriesAttributes:
    """A workbook's sheet, and the plate that begins its name, as in "Plate 1 - Sheet1"."""
    if plate := _PLATE_TITLE.match(sheet):
        return {"sheet": sheet, "plate": plate[0]}
    return {"sheet": sheet} if sheet else {}


def _key_and_value(line: str) -> tuple[str, str] | None:
    if _PLATE_TITLE.fullmatch(title := line.strip(' \t,;"#')):
        return "Plate", title
    match = _KEY_AND_VALUE.match(line)
    if not match or (match[1].lower() == "plate" and not match[2]):  # That is the plate's make.
        return None
    value = match[3].rstrip(' \t,;"').removeprefix("'")
    if not value or _NEXT_CELL.search(value):  # A row with an entry for each column.
        return None
    return match[1], _NEXT_KEY.sub("", value)
