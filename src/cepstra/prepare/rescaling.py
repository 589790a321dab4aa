"""Change the scale of the values: a factor and an offset, or logarithms."""

import numpy as np

from cepstra.core.attributes import Quantity
from cepstra.core.raw import RawSeries
from cepstra.errors import CepstraError, listed
from cepstra.io.files import matching
from cepstra.prepare.log import Log
from cepstra.prepare.options import PrepareOptions
from cepstra.prepare.windows import period

LARGEST_VALUE = 1e100


def require_moderate(one: RawSeries, factor: float = 1, offset: float = 0) -> None:
    size = abs(factor) * float(max(one.values.max(), -one.values.min())) + abs(offset)
    if not size <= LARGEST_VALUE:
        raise CepstraError(
            f"Series {one.name!r} reaches {size:g}, too large to be squared and summed.",
            "List it under read.missing if it is a code, or rescale with prepare.factor.",
            file=one.file,
        )


def rescaled(series: list[RawSeries], options: PrepareOptions, log: Log) -> list[RawSeries]:
    """factor * value + offset, each one number or a number by name. The file's unit is lost."""
    if (options.factor, options.offset) == (1, 0):
        return series
    names = [one.name for one in series]
    factors = _per_series(options.factor, 1, names, "prepare.factor")
    offsets = _per_series(options.offset, 0, names, "prepare.offset")
    result, changed = [], []
    for one, factor, offset in zip(series, factors, offsets, strict=True):
        require_moderate(one, factor, offset)
        if (factor, offset) != (1, 0):
            one = one._replace(
                values=factor * one.values + offset,
                errors=None if one.errors is None else abs(factor) * one.errors,
                quantity=Quantity(one.quantity.name),
            )
            changed.append(one.name)
        result.append(one)
    if changed:
        log.note("rescaled", f"{listed(changed)} were rescaled (prepare.factor, prepare.offset).")
    return result


def _per_series(
    setting: float | dict[str, float], default: float, names: list[str], key: str
) -> list[float]:
    if not isinstance(setting, dict):
        return [setting] * len(names)
    numbers = [default] * len(names)
    for pattern, number in setting.items():
        for index in matching(names, [pattern], key):
            numbers[index] = number
    return numbers


def logarithms(series: list[RawSeries], options: PrepareOptions, log: Log) -> list[RawSeries]:
    log.note("logged", "Values are natural logarithms (prepare.log).")
    return [_logarithm(one, options) for one in series]


def _logarithm(one: RawSeries, options: PrepareOptions) -> RawSeries:
    """Values that are not positive matter only where they would be used."""
    bad = one.values <= 0
    used = period(one, options.start, options.end)
    if options.base_period:
        used |= period(one, *options.base_period)
    if (bad & used).any():
        index = int((bad & used).argmax())
        raise CepstraError(
            f"prepare.log needs positive values, but {one.name!r} is {one.values[index]:g}.",
            "Add a constant with prepare.offset, or exclude the series.",
            file=one.file,
            place=f"time {one.scale.show(one.times[index])}",
        )
    one = one.at(~bad)
    name, unit = one.quantity.name, one.quantity.unit
    return one._replace(
        values=np.log(one.values),
        errors=None if one.errors is None else one.errors / one.values,
        quantity=Quantity(name and f"log {name}", unit and f"ln {unit}"),
    )
