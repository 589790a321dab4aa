"""Numbers, names and units as they stand in sentences and on axes."""

from collections.abc import Sequence

from cepstra.core.time import TimeScale
from cepstra.report.blocks import shortened


def p_value(value: float) -> str:
    if value < 0.0001:
        return "p < 0.0001"
    # Near a customary level, two digits could round across it.
    return f"p = {value:.3g}" if 0.045 < value < 0.055 else f"p = {value:.2g}"


def number(value: float) -> str:
    return f"{value:,.0f}" if abs(value) >= 100 else f"{value:.3g}"


def counted(count: int, noun: str, plural: str | None = None) -> str:
    return f"{count:,} {noun if count == 1 else plural or noun + 's'}"


def capitalised(text: str) -> str:
    return text if text.startswith("pH") else text[:1].upper() + text[1:]


def quoted(name: str) -> str:
    return f"“{shortened(name, 60)}”"


def joined(items: Sequence[str], most: int = 6) -> str:
    shown = (
        list(items)
        if len(items) <= most
        else [*items[: most - 1], f"{len(items) - most + 1:,} more"]
    )
    return " and ".join(filter(None, [", ".join(shown[:-1]), *shown[-1:]]))


def smoothing(width: int) -> str:
    return f"{width}-point smoothing" if width > 1 else "raw"


def time_title(scale: TimeScale) -> str:
    """Of an axis on which dates are drawn as decimal years."""
    if scale.calendar:
        return "Year"
    if scale.unit in ("ka", "Ma"):
        return f"Age ({scale.unit})"
    return {"time unit": "Time", "residue": "Residue"}.get(scale.unit, f"Time ({scale.plural})")


def frequency_title(scale: TimeScale) -> str:
    return "Frequency (Hz)" if scale.unit == "s" else f"Frequency (cycles per {scale.unit})"
