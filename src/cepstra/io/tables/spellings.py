"""Names that are nearly the same, and so split one series in two."""

from collections import defaultdict
from collections.abc import Iterable

from cepstra.errors import listed
from cepstra.io.tables.columns import Table


def warn_of_spellings(table: Table, heading: str, names: Iterable[str]) -> None:
    spellings = defaultdict(list)
    for name in dict.fromkeys(names):
        spellings["".join(name.casefold().split())].append(name)
    if alike := [name for own in spellings.values() if len(own) > 1 for name in own]:
        text = f"Names under {heading!r} differ only in case or spacing: {listed(alike, 4)}."
        fix = "Each is read as its own series. If they are one, spell them alike."
        table.note("name_spelling", f"{text} {fix}", warning=True)
