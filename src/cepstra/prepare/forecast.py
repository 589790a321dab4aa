"""What preparation with its defaults would do to files, for `cepstra inspect` to say beforehand."""

from dataclasses import replace

from cepstra.core.results import Note
from cepstra.errors import CepstraError
from cepstra.io.files import Contents
from cepstra.prepare.encoding import encode_records
from cepstra.prepare.log import Log
from cepstra.prepare.options import EncodeOptions, PrepareOptions
from cepstra.prepare.stationary import stationary_variants
from cepstra.prepare.timed import prepare_series


def forecast(contents: Contents) -> list[Note]:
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
