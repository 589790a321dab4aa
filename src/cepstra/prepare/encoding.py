"""Proteins as series: the N-terminal window of each, through one or more scales."""

from itertools import product

import numpy as np
from numpy.typing import NDArray

from cepstra.core.arrays import Floats, Integers, offsets_of
from cepstra.core.attributes import Attributes, columns_of, with_files
from cepstra.core.observations import EvenSteps
from cepstra.core.series import SeriesSet
from cepstra.core.time import RESIDUES
from cepstra.errors import CepstraError, listed
from cepstra.io.options import as_list
from cepstra.io.sequences.records import Record, is_nucleic
from cepstra.io.text.rows import make_unique
from cepstra.prepare.log import Log
from cepstra.prepare.options import EncodeOptions
from cepstra.prepare.scales import STAND_INS, binary_threshold, load_scale, lookup_table

_SHORTEST_NUCLEIC = 30


def encode_records(
    records: list[Record], options: EncodeOptions, min_length: int, log: Log
) -> dict[str, SeriesSet]:
    """A set of series for each scale, raw or binary. All hold the same records."""
    tables = _lookup_tables(options, log)
    window = None if options.n_terminal == "all" else int(options.n_terminal)
    records = _long_enough(records, window, options.short, min_length, log)
    records = _readable(records, window, options, log)
    log.require_some(len(records))
    windows = [record.residues[:window] for record in records]
    codes = np.frombuffer("".join(windows).encode("ascii"), dtype=np.uint8)
    offsets = offsets_of(list(map(len, windows)))
    names, ones = tuple(record.name for record in records), np.ones(len(records))
    if window:
        log.note("window", f"The first {window} residues of each are used (encode.n_terminal).")
    columns = columns_of([record.attributes for record in records])
    known = Attributes(with_files(columns, [record.file for record in records]))
    return {
        name: SeriesSet(
            names, EvenSteps(table[codes], offsets, ones, ones), RESIDUES, known, residues=codes
        )
        for name, table in tables.items()
    }


def _lookup_tables(options: EncodeOptions, log: Log) -> dict[str, Floats]:
    scales = [load_scale(scale) for scale in dict.fromkeys(as_list(options.scale))]
    names, tables = [], []
    for (name, scale), binary in product(scales, dict.fromkeys(as_list(options.binary))):
        names.append(f"{name}_binary" if binary else name)
        tables.append(lookup_table(scale, binary))
        if binary and (threshold := binary_threshold(scale)):
            log.note(
                "binary_threshold",
                f"The {name} scale has one sign, so its binary form is 1 above its mean, "
                f"{threshold:.4g} (encode.binary).",
            )
    return dict(zip(make_unique(names), tables, strict=True))


def _long_enough(
    records: list[Record], window: int | None, policy: str, min_length: int, log: Log
) -> list[Record]:
    lengths: Integers = np.array([len(record.residues) for record in records])
    short: NDArray[np.bool_] = lengths < (window or 0)
    keep_short = policy == "keep" or (policy == "auto" and short.mean() > 0.5)
    if policy == "error" and short.any():
        raise CepstraError(
            f"{listed(records[i].name for i in np.flatnonzero(short))} are shorter than the window "
            f"of {window} residues.",
            "Lower encode.n_terminal, or set encode.short to exclude or keep.",
            file=records[int(short.argmax())].file,
        )
    if keep_short and short.any():
        log.note(
            "short_kept",
            f"{short.sum():,} records are shorter than {window} residues and keep their own "
            "lengths (encode.short).",
        )
    kept = []
    for record, length, is_short in zip(records, lengths.tolist(), short.tolist(), strict=True):
        if is_short and not keep_short:
            why = f"shorter than the window of {window} (encode.n_terminal, encode.short)"
            log.exclude(
                record.name, why, f"{length} residues", "To use short ones, set encode.short: keep."
            )
        elif (used := min(length, window or length)) < min_length:
            why = f"shorter than {min_length} (prepare.min_length)"
            log.exclude(record.name, why, f"{used} residues")
        else:
            kept.append(record)
    return kept


def _readable(
    records: list[Record], window: int | None, options: EncodeOptions, log: Log
) -> list[Record]:
    """Apply the policy on letters outside the twenty, and leave out stray DNA."""
    known = str.maketrans("", "", STAND_INS["X"])
    kept, substituted = [], []
    for record in records:
        residues = record.residues[:window]
        odd = residues.translate(known)
        if len(record.residues) >= _SHORTEST_NUCLEIC and is_nucleic(record.residues):
            log.exclude(record.name, "DNA or RNA, not protein")
        elif odd and options.unknown == "error":
            raise CepstraError(
                f"Residue {residues.index(odd[0]) + 1} is {odd[0]!r}, which no scale defines.",
                "Set encode.unknown to substitute or exclude.",
                file=record.file,
                place=f"record {record.name!r}",
            )
        elif odd and options.unknown == "exclude":
            log.exclude(record.name, "unknown residues (encode.unknown)", listed(sorted(set(odd))))
        elif odd.count("X") > options.max_unknown * len(residues):
            detail = f"{odd.count('X')} of {len(residues)}"
            log.exclude(record.name, "too many X (encode.max_unknown)", detail)
        else:
            kept.append(record)
            if odd:
                substituted.append(record.name)
    if substituted:
        log.note(
            "unknown_residues",
            f"In {listed(substituted)}, B, Z and J take the mean of their two meanings, U counts "
            "as C, O as K, and X as the scale's mean (encode.unknown).",
        )
    return kept
