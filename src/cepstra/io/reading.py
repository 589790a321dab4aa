"""What a reader returns."""

from typing import NamedTuple

from cepstra.core.raw import RawSeries
from cepstra.core.results import Note


class Reading(NamedTuple):
    """The series of a file, and what was guessed to read them."""

    series: list[RawSeries]
    notes: list[Note]
