"""A results folder of any format, as DataFrames."""

import json
import warnings
from collections.abc import Iterator, Mapping
from os import PathLike
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from cepstra.core.results import Readable
from cepstra.errors import CepstraError, suggestion
from cepstra.storage import require_known_format

# These hold the user's own words, which may look like numbers: a well "1e3", a station "007".
_NAME_COLUMNS = (
    *("series", "first", "second", "reference", "medoid", "typical", "label"),
    *("file", "quantity", "unit", "variant", "identifier", "description", "sequence"),
)


class NotInResults(CepstraError, KeyError):
    """No dataset or table has this name. A KeyError too, so that `in` and `get` work."""

    def __str__(self) -> str:
        return str(self.args[0])


def open_results(folder: str | PathLike[str] = "results") -> "ResultsFolder":
    """Open the results of a run, whichever release wrote them.

    Parameters
    ----------
    folder : path
        The folder that holds report.html.

    Returns
    -------
    ResultsFolder
        `["dataset"]["clusters"]` is that table as a DataFrame. Names are as the user wrote them,
        without the `'` that guards them in a spreadsheet.

    References
    ----------
    docs/outputs.md describes each table.

    Examples
    --------
    >>> from pathlib import Path
    >>> from tempfile import mkdtemp
    >>> import cepstra
    >>> out = Path(mkdtemp())  # In place of the results of `cepstra run`.
    >>> (out / "stations").mkdir()
    >>> _ = (out / "stations/summary.json").write_text('{"format_version": 2}')
    >>> _ = (out / "stations/slopes.tsv").write_text("series\\tslope\\n007\\t0.5\\n")
    >>> cepstra.open_results(out)["stations"]["slopes"].to_dict("list")
    {'series': ['007'], 'slope': [0.5]}
    """
    out = Path(folder)
    datasets = [DatasetResults(file.parent) for file in sorted(out.glob("*/summary.json"))]
    if not datasets:
        inside = (out / "summary.json").is_file()
        fix = "Open the folder above it." if inside else "Give the folder that holds report.html."
        raise CepstraError("This is not a results folder.", fix, file=out)
    return ResultsFolder(out, datasets)


class ResultsFolder(Readable, Mapping[str, "DatasetResults"]):
    """The datasets of a run, by the names in the config. Their folders' names work too.

    Attributes
    ----------
    [name] : DatasetResults
        A mapping of its tables by name. It also has `.findings` and `.warnings` as sentences, and
        all of its summary.json as `.summary`.

    References
    ----------
    docs/outputs.md describes each table.

    Examples
    --------
    >>> from pathlib import Path
    >>> from tempfile import mkdtemp
    >>> import cepstra
    >>> out = Path(mkdtemp())  # In place of the results of `cepstra run`.
    >>> (out / "stations").mkdir()
    >>> _ = (out / "stations/summary.json").write_text('{"format_version": 2}')
    >>> _ = (out / "stations/slopes.tsv").write_text("series\\tslope\\n007\\t0.5\\n")
    >>> {name: list(tables) for name, tables in cepstra.open_results(out).items()}
    {'stations': ['slopes']}
    """

    def __init__(self, out: Path, datasets: list["DatasetResults"]) -> None:
        self._out = out
        self._by_folder = {one.folder.name: one for one in datasets}
        self._by_title: dict[str, DatasetResults] = {}
        for one in datasets:
            self._by_title[one.folder.name if one.title in self._by_title else one.title] = one

    def __getitem__(self, name: str) -> "DatasetResults":
        found = self._by_title.get(name, self._by_folder.get(name))
        if found is None:
            raise NotInResults(f"No dataset is {name!r}.", suggestion(name, self), file=self._out)
        return found

    def __iter__(self) -> Iterator[str]:
        return iter(self._by_title)

    def __len__(self) -> int:
        return len(self._by_title)

    def _sentences(self) -> list[str]:
        lines = (f"{name!r}: {' '.join(one.findings[:2])}" for name, one in self.items())
        return [f"Results in {self._out}", *lines]


class DatasetResults(Readable, Mapping[str, pd.DataFrame]):
    """A dataset's tables by name. Each is read when it is asked for."""

    def __init__(self, folder: Path) -> None:
        self.folder = folder
        try:
            self.summary: dict[str, Any] = json.loads((folder / "summary.json").read_bytes())
        except ValueError:
            fix = "Delete it, and run the analysis again."
            raise CepstraError("This is not JSON.", fix, file=folder / "summary.json") from None
        require_known_format(self.summary, folder / "summary.json")
        self.title: str = self.summary.get("title", folder.name)
        self.findings: list[str] = self.summary.get("findings", [])
        self.warnings: list[str] = self.summary.get("warnings", [])
        self._files: dict[str, list[Path]] = {}
        for file in sorted(folder.glob("*.tsv")):
            self._files[file.stem] = [file]
        # The arrays of a second quantity are NAME.2.npz.
        for file in sorted(folder.glob("*.npz"), key=lambda file: (len(file.name), file.name)):
            if _is_long_table(file):
                self._files.setdefault(file.name.partition(".")[0], []).append(file)

    def __getitem__(self, name: str) -> pd.DataFrame:
        if name not in self._files:
            raise NotInResults(f"No table is {name!r}.", suggestion(name, self), file=self.folder)
        if self.summary.get("out_of_date"):
            text = f"{self.folder} mixes two runs, since the later one has not finished."
            warnings.warn(text, stacklevel=2)
        as_text: tuple[str, ...] = _NAME_COLUMNS
        if name == "attributes":
            as_text = ("series", *self.summary.get("read", {}).get("text_attributes", ()))
        frames = [
            _text(f, as_text) if f.suffix == ".tsv" else _arrays(f) for f in self._files[name]
        ]
        filled = [frame for frame in frames if len(frame)] or frames[:1]
        return pd.concat(filled, ignore_index=True)

    def __contains__(self, name: object) -> bool:
        return name in self._files

    def __iter__(self) -> Iterator[str]:
        return iter(self._files)

    def __len__(self) -> int:
        return len(self._files)

    def _sentences(self) -> list[str]:
        filled = (name for name, files in self._files.items() if any(map(_has_rows, files)))
        warned = (f"Warning: {text}" for text in self.warnings)
        return [self.title, *self.findings, *warned, f"Tables: {', '.join(filled)}"]


def _text(file: Path, as_text: tuple[str, ...]) -> pd.DataFrame:
    how: dict[str, Any] = {"sep": "\t", "keep_default_na": False}
    first = pd.read_csv(file, header=None, nrows=1, dtype=str, **how).iloc[0]
    header = [name.removeprefix("'") for name in first]
    # A matrix has a column for each series, whatever that is called.
    names = [0] if file.stem == "distances" else [i for i, n in enumerate(header) if n in as_text]
    frame = pd.read_csv(
        file,
        header=0,
        names=range(len(header)),
        dtype=dict.fromkeys(names, str),
        na_values=[""],
        low_memory=False,
        skip_blank_lines=False,
        **how,
    )
    for position, column in frame.items():
        if pd.api.types.infer_dtype(column) == "string":
            frame[position] = column.str.removeprefix("'")
    return frame.set_axis(header, axis=1)


def _is_long_table(file: Path) -> bool:
    with np.load(file) as stored:
        return {"series", "offsets"} <= set(stored)


def _arrays(file: Path) -> pd.DataFrame:
    with np.load(file) as stored:
        columns = {name: stored[name] for name in stored if name != "format_version"}
    counts = np.diff(columns.pop("offsets"))
    return pd.DataFrame(columns | {"series": np.repeat(columns["series"].astype(object), counts)})


def _has_rows(file: Path) -> bool:
    with file.open("rb") as stream:
        return bool(stream.readline() and stream.read(1))
