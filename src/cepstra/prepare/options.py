"""The settings of preparation and encoding, with their defaults."""

from dataclasses import dataclass

from cepstra.core.even.grids import EvenRules
from cepstra.io.options import SectionOptions


@dataclass(frozen=True)
class PrepareOptions(SectionOptions, EvenRules):
    section = "prepare"

    factor: float | dict[str, float] = 1
    offset: float | dict[str, float] = 0
    log: bool = False
    deseasonalize: bool = False
    aggregate: str | None = None
    min_coverage: float = 0.95
    base_period: list[float | str] | None = None
    start: float | str | None = None
    end: float | str | None = None
    resample: float | str | None = None
    difference: int = 0
    detrend: int = 0


@dataclass(frozen=True)
class EncodeOptions(SectionOptions):
    section = "encode"

    scale: str | list[str] = "octanol"
    binary: bool | list[bool] = False
    n_terminal: int | str = 50
    short: str = "auto"
    unknown: str = "substitute"
    max_unknown: float = 0.1
