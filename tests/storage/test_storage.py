import csv
import io
import json
from pathlib import Path

import numpy as np
import pytest

from cepstra import CepstraError, SeriesSet
from cepstra.core.results import Note
from cepstra.core.time import DAYS
from cepstra.storage import archive
from cepstra.storage.delivery import Delivery
from cepstra.storage.tables import strict_json, tsv


def deliver(out, **files):
    delivery = Delivery(out, "owner")
    for name, text in files.items():
        delivery.add(name, text)
    delivery.commit()


def texts(out):
    return {path.name: path.read_text() for path in out.iterdir() if path.is_file()}


def test_a_delivery_replaces_and_withdraws_its_own_files_only(tmp_path):
    deliver(tmp_path, kept="1", dropped="1", edited="1")
    (tmp_path / "edited").write_text("mine")
    deliver(tmp_path, kept="2")
    assert texts(tmp_path) == {"kept": "2", "edited": "mine"}


@pytest.mark.parametrize("written_before", [True, False])
def test_a_users_file_stops_the_whole_delivery(tmp_path, written_before):
    deliver(tmp_path, a="1", **({"b": "1"} if written_before else {}))
    (tmp_path / "b").write_text("mine")
    with pytest.raises(CepstraError, match="did not write this file"):
        deliver(tmp_path, a="2", b="2")
    assert texts(tmp_path) == {"a": "1", "b": "mine"}


@pytest.mark.parametrize("renames", range(4))
def test_a_delivery_cut_off_at_any_rename_can_be_repeated(tmp_path, monkeypatch, renames):
    deliver(tmp_path, a="1", b="1")
    real, allowed = Path.replace, iter(range(renames))

    def replace(path, target):
        if next(allowed, None) is None:
            raise KeyboardInterrupt
        return real(path, target)

    with monkeypatch.context() as patch, pytest.raises(KeyboardInterrupt):
        patch.setattr(Path, "replace", replace)
        deliver(tmp_path, a="2", b="2")
    deliver(tmp_path, a="3", b="3")
    assert texts(tmp_path) == {"a": "3", "b": "3"}


def test_text_cannot_become_a_formula_or_break_a_row():
    names = ["=1+1", "-x", "@a", 'say "hi"', "a\tb\nc", "plain"]
    text = tsv({"+name": names, "value": np.array([-1.5, np.nan, -0.0, 1, 2, 1 / 3])})
    assert list(csv.reader(io.StringIO(text), delimiter="\t")) == [
        ["'+name", "value"],
        ["'=1+1", "-1.5"],
        ["'-x", ""],
        ["'@a", "0"],
        ['say "hi"', "1"],
        ["a\tb\nc", "2"],
        ["plain", "0.3333333333"],
    ]


def test_summaries_are_strict_json():
    assert json.loads(strict_json({"a": np.array([np.inf, 1.5]), "b": np.int64(2)})) == {
        "a": [None, 1.5],
        "b": 2,
    }


def test_an_archive_returns_what_was_stored(tmp_path):
    series = SeriesSet.from_arrays([[1, 2], [3]], ["α", "b"], notes=(Note("code", "text"),))
    with (tmp_path / "a.npz").open("wb") as stream:
        archive.save(stream, {"series": series, "rest": {"array": [1, (None, "x")], 2: DAYS}})
    loaded = {key: archive.load(tmp_path / "a.npz", key) for key in ("series", "rest")}
    assert loaded["rest"] == {"array": [1, (None, "x")], 2: DAYS}
    assert loaded["rest"][2].counts_days
    assert (loaded["series"].names, loaded["series"].notes) == (series.names, series.notes)
    assert loaded["series"]["α"].tolist() == [1, 2]


def test_an_archive_builds_only_cepstras_own_types(tmp_path):
    with (tmp_path / "a.npz").open("wb") as stream:
        archive.save_arrays(
            stream, {}, {"x": json.dumps({"class": ["pathlib", "Path"], "fields": {}})}
        )
    with pytest.raises(TypeError, match="not one of Cepstra's"):
        archive.load(tmp_path / "a.npz", "x")
