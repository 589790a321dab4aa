"""From files to series that are ready for analysis."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from os import PathLike
from pathlib import Path
from typing import Any

import numpy as np

from cepstra.errors import CepstraError, listed, require_choice
from cepstra.io.files import read_files
from cepstra.io.options import ReadOptions
from cepstra.io.text.decoding import FilePath
from cepstra.prepare.dataset import Dataset
from cepstra.prepare.encoding import encode_records
from cepstra.prepare.labelling import Labels, find_labels
from cepstra.prepare.log import Log
from cepstra.prepare.options import EncodeOptions, PrepareOptions
from cepstra.prepare.stationary import stationary_variants
from cepstra.prepare.timed import prepare_series
from cepstra.series import SeriesSet

_FOR_SEQUENCES_TOO = {"min_length", "difference", "detrend"}
_WRITTEN_BY_THE_UPGRADE = {"uneven", "long_gaps"}  # Into every dataset of a format-1 config.


def read(*files: FilePath, labels: Labels = None, **options: Any) -> SeriesSet:
    """Read tables or protein sequences as one set of series, ready for spectral analysis.

    `options` are the keys of the config's `read`, `prepare` and `encode` sections. `labels` is a
    label file, or `{"field": 3}` to take each label from a field of the sequence's header. The
    result's `notes` say what was guessed, and `excluded` what was left out and why.
    """
    kinds = (ReadOptions, PrepareOptions, EncodeOptions)
    for key in options:
        require_choice("option of read", key, [key for kind in kinds for key in kind.names()])
    for file in files:
        if not isinstance(file, str | PathLike):
            raise CepstraError(f"{file!r} is not a path.", "Pass each file as its own argument.")
    sections = {
        kind.section: {key: value for key, value in options.items() if key in kind.names()}
        for kind in kinds
    }
    variants = load_dataset([Path(file) for file in files], labels=labels, **sections).variants
    if len(variants) > 1:
        raise CepstraError("read gives one set of series.", "Call it once for each scale.")
    return next(iter(variants.values()))


def load_dataset(
    files: Sequence[Path],
    *,
    read: Mapping[str, Any],
    prepare: Mapping[str, Any],
    encode: Mapping[str, Any],
    labels: Labels = None,
) -> Dataset:
    """Read, prepare and label a dataset. The mappings hold only what the user set."""
    steps, encoding = PrepareOptions.of(prepare), EncodeOptions.of(encode)
    contents = read_files([Path(file) for file in files], ReadOptions.of(read))
    more = f" and {len(files) - 1:,} more" if len(files) > 1 else ""
    log = Log(f"{files[0]}{more}", contents.notes, contents.excluded)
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
    details: dict[str, Any] = {"labels": find_labels(labels, contents, names, log)}
    details |= {"notes": log.all_notes(), "excluded": tuple(log.excluded)}
    return Dataset(
        {name: replace(series, **details) for name, series in variants.items()},
        None if contents.records else replace(_only(prepared["series"], names), **details),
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
