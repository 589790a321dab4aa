"""From files to series that are ready for analysis."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from os import PathLike
from pathlib import Path
from typing import Any

import numpy as np

from cepstra.core.attributes import LABEL
from cepstra.core.even.filling import Remedy
from cepstra.core.intake import SeriesLike, as_series_set, conversion_notes
from cepstra.core.results import Note
from cepstra.core.series import SeriesSet
from cepstra.errors import CepstraError, listed, require_choice
from cepstra.io.files import Contents, read_files
from cepstra.io.options import ReadOptions
from cepstra.io.sequences.records import Record
from cepstra.io.text.decoding import FilePath
from cepstra.prepare.encoding import encode_records
from cepstra.prepare.labelling import Labels, find_labels
from cepstra.prepare.log import Log
from cepstra.prepare.options import EncodeOptions, PrepareOptions
from cepstra.prepare.stationary import stationary_variants
from cepstra.prepare.timed import prepare_series

_FOR_SEQUENCES_TOO = {"min_length", "difference", "detrend"}
_WRITTEN_BY_THE_UPGRADE = {"uneven", "long_gaps"}  # Into every dataset of a format-1 config.


@dataclass(frozen=True)
class Dataset:
    """`variants` feed the spectral branch, and the first is the headline.

    `for_trends` is a table's series before differencing and detrending. `sequences` holds the
    whole record of each protein, and `filled` each series' count of values that were filled in.
    `remedies` names what it took to make even steps.
    """

    variants: dict[str, SeriesSet]
    for_trends: SeriesSet | None
    sequences: dict[str, Record] | None
    contents: Contents
    filled: Mapping[str, int]
    remedies: list[Remedy]


def read(*files: "FilePath | SeriesLike", labels: Labels = None, **options: object) -> SeriesSet:
    """Read tables or protein sequences as one set of series, ready for any analysis.

    Parameters
    ----------
    *files : path
        Files of any supported format. One pandas or xarray object, or any other kind of series,
        may stand in their place, and is prepared as a file would be.
    labels : path or mapping, optional
        A file of known classes, or `{"field": 3}` to take each from the sequence's header.
    **options
        The keys of the config's `read`, `prepare` and `encode` sections. An object takes those of
        `prepare`.

    Returns
    -------
    SeriesSet
        Its `attributes` hold what the files say of each series, its `notes` what was guessed,
        and `excluded` what was left out and why.

    References
    ----------
    docs/inputs.md describes the formats, and docs/config.md the options.

    Examples
    --------
    >>> from pathlib import Path
    >>> from tempfile import mkdtemp
    >>> import cepstra
    >>> path = Path(mkdtemp(), "simulated.csv")
    >>> text = "".join(f"{1990 + t},{t % 3},{t % 4}\\n" for t in range(12))
    >>> _ = path.write_text("year,north,south\\n" + text)
    >>> series = cepstra.read(path, start=1992)
    >>> series.names, series.lengths.tolist(), series.unit
    (('north', 'south'), [10, 10], 'year')
    >>> series.attributes.loc["north", "file"]
    'simulated.csv'
    """
    kinds = (ReadOptions, PrepareOptions, EncodeOptions)
    for key in options:
        require_choice("option of read", key, [key for kind in kinds for key in kind.names()])
    sections = {
        kind.section: {key: value for key, value in options.items() if key in kind.names()}
        for kind in kinds
    }
    variants = load_dataset(_source(files), labels=labels, **sections).variants
    if len(variants) > 1:
        raise CepstraError("read gives one set of series.", "Call it once for each scale.")
    return next(iter(variants.values()))


def _source(given: tuple[Any, ...]) -> list[Path] | SeriesSet:
    if all(isinstance(one, str | PathLike) for one in given):
        return list(map(Path, given))
    first = list(given[0]) if isinstance(given[0], Iterator) else given[0]
    paths = isinstance(first, list | tuple) and any(isinstance(o, str | PathLike) for o in first)
    if paths or len(given) > 1:
        raise CepstraError(
            "read takes paths, or else one set of series.", "Pass each file as its own argument."
        )
    return as_series_set(first)


def load_dataset(
    source: Sequence[Path] | SeriesSet,
    *,
    read: Mapping[str, Any],
    prepare: Mapping[str, Any],
    encode: Mapping[str, Any],
    labels: Labels = None,
) -> Dataset:
    """Read, prepare and label a dataset. The mappings hold only what the user set."""
    steps, encoding = PrepareOptions.of(prepare), EncodeOptions.of(encode)
    if isinstance(source, SeriesSet):
        contents, log = Contents(source.raw()), Log("", list(conversion_notes(source)), [])
        log.excluded += source.excluded
        _refuse(list(read), "read", "files", log)
    else:
        contents = read_files(list(map(Path, source)), ReadOptions.of(read))
        more = f" and {len(source) - 1:,} more" if len(source) > 1 else ""
        log = Log(f"{source[0]}{more}", contents.notes, contents.excluded)
    if contents.records:
        _refuse(
            sorted(set(prepare) - _FOR_SEQUENCES_TOO - _WRITTEN_BY_THE_UPGRADE),
            "prepare",
            "tables",
            log,
        )
        prepared = encode_records(contents.records, encoding, steps.min_length, log)
    else:
        _refuse(list(encode), "encode", "sequences", log)
        prepared = {"series": prepare_series(contents.series, steps, log)}
    variants = stationary_variants(prepared, steps, log)
    names = next(iter(variants.values())).names
    found = find_labels(labels, contents, names, log)

    def finished(series: SeriesSet) -> SeriesSet:
        known = series.known.with_columns({LABEL: found} if found else {})
        return replace(series, known=known, notes=log.all_notes(), excluded=tuple(log.excluded))

    return Dataset(
        {name: finished(series) for name, series in variants.items()},
        None if contents.records else finished(_only(prepared["series"], names)),
        {record.name: record for record in contents.records} or None,
        contents,
        log.filled,
        log.remedies,
    )


def _only(series: SeriesSet, names: tuple[str, ...]) -> SeriesSet:
    if len(names) == len(series):
        return series
    return series.select(np.array([series.index(name) for name in names]))


def _refuse(keys: list[str], section: str, kind: str, log: Log) -> None:
    if keys:
        raise CepstraError(
            f"{listed(f'{section}.{key}' for key in keys)} can only be set for {kind}.",
            "Remove the setting from this dataset.",
            file=log.source,
        )


def default_run_notes(contents: Contents) -> list[Note]:
    """What preparation with its defaults would do, for `cepstra inspect` to say beforehand."""
    options, log = PrepareOptions(), Log("", [], list(contents.excluded))
    try:
        if contents.records:
            prepared = encode_records(contents.records, EncodeOptions(), options.min_length, log)
        else:
            prepared = {"series": prepare_series(contents.series, options, log)}
        stationary_variants(prepared, options, log)
    except CepstraError as error:
        return [
            Note(
                "refused",
                f"With default settings, a run would stop: {error.cause} {error.fix}",
                True,
            )
        ]
    return [replace(note, text=f"With default settings: {note}") for note in log.all_notes()]
