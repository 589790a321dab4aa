import json
from pathlib import Path

import pytest

import cepstra
from cepstra.pipeline.stages import common
from tests.running import only, run_scripts, write_config, write_traces

NAMES = ["-80C", "=1+1", "'quoted", "NA", "series", "<b>"]
FORMAT_1 = Path(__file__).parents[1] / "formats" / "v1" / "output"


def results_of(folder, names):
    write_traces(folder / "a.csv", names)
    dataset = {"files": "a.csv", "read": {"time": "year"}, "cluster": {"k": 2}} | only("cluster")
    return run_scripts(write_config(folder, datasets={"a/b": dataset}))


@pytest.mark.parametrize("names", [NAMES, ["007", "1e3", "7", "3.50"]])
def test_names_are_as_the_user_wrote_them(tmp_path, names):
    results = cepstra.open_results(results_of(tmp_path, names))
    assert list(results) == ["a/b"]
    dataset = results["a/b"]
    assert dataset is results["a_b"]
    assert dataset["clusters"]["series"].tolist() == names
    assert dataset["clusters"]["cluster"].dtype.kind == "i"
    assert dataset["distances"].columns.tolist() == ["series", *names]
    assert dataset["distances"].iloc[:, 1:].to_numpy().dtype.kind == "f"
    assert dataset.findings[0] in repr(dataset)
    assert "<b>" not in dataset._repr_html_()


def test_a_table_that_was_stored_as_arrays_is_the_same_table(tmp_path, monkeypatch):
    (tmp_path / "arrays").mkdir()
    text = cepstra.open_results(results_of(tmp_path, NAMES))["a/b"]["series"]
    monkeypatch.setattr(common, "MOST_TEXT_ROWS", 10)
    out = results_of(tmp_path / "arrays", NAMES)
    assert (out / "a_b" / "series.npz").exists()
    arrays = cepstra.open_results(out)["a/b"]["series"]
    assert arrays["series"].tolist() == text["series"].tolist()
    assert arrays["value"].tolist() == pytest.approx(text["value"].tolist())


def test_format_1_opens_whole():
    dataset = cepstra.open_results(FORMAT_1)["traces"]
    assert set(dataset) == {file.stem for file in FORMAT_1.glob("traces/*.tsv")}
    for name, table in dataset.items():
        assert len(table) == len((dataset.folder / f"{name}.tsv").read_text().splitlines()) - 1
    assert dataset["tests"]["converged"].dropna().tolist()[0] is True


def test_mistakes_are_named(tmp_path):
    with pytest.raises(cepstra.CepstraError, match="Open the folder above it"):
        cepstra.open_results(FORMAT_1 / "traces")
    with pytest.raises(KeyError, match="Did you mean 'clusters'"):
        cepstra.open_results(FORMAT_1)["traces"]["cluster"]
    (tmp_path / "d").mkdir()
    (tmp_path / "d" / "a.tsv").write_text("x\n1\n")
    (tmp_path / "d" / "summary.json").write_text(json.dumps({"out_of_date": True}))
    with pytest.warns(UserWarning, match="mixes two runs"):
        cepstra.open_results(tmp_path)["d"]["a"]
    (tmp_path / "d" / "summary.json").write_text(json.dumps({"format_version": 99}))
    with pytest.raises(cepstra.CepstraError, match="Upgrade Cepstra"):
        cepstra.open_results(tmp_path)
