import pytest

from cepstra import CepstraError
from cepstra.pipeline.config import load_config

TEXT = """\
seed: 7
datasets:
  Größe:
    files: ["a.csv"]
    prepare: {start: 1950-01-01}
    cluster:
      k: 2
      linkage: ward
"""


@pytest.fixture
def load(tmp_path):
    (tmp_path / "a.csv").touch()

    def loaded(text, encoding="utf-8"):
        (tmp_path / "c.yaml").write_bytes(text.encode(encoding))
        return load_config(tmp_path / "c.yaml")

    return loaded


@pytest.mark.parametrize(
    ("text", "encoding"),
    [
        (TEXT, "utf-8"),
        (TEXT, "utf-8-sig"),
        (TEXT, "utf-16"),
        (TEXT, "cp1252"),
        (TEXT.replace("\n", "\r\n"), "utf-8"),
        (TEXT.replace("  ", "\t"), "utf-8"),
        (TEXT.replace(" ", "\xa0"), "utf-8"),
        (TEXT.replace('"a.csv"', "“a.csv”"), "utf-8"),
        (TEXT.replace("k: 2", 'k: "2"').replace("ward", "Ward").replace("7", "007"), "utf-8"),
        (TEXT.replace('["a.csv"]', '"*.csv"').replace("k: 2", "k: 2.0\n      order:"), "utf-8"),
        (TEXT.replace('"a.csv"', r".\a.csv"), "utf-8"),
    ],
)
def test_a_config_reads_the_same_however_it_was_saved(load, tmp_path, text, encoding):
    config = load(text, encoding)
    assert config["seed"] == 7
    assert config["datasets"] == {
        "Größe": {
            "files": [str(tmp_path / "a.csv")],
            "prepare": {"start": "1950-01-01"},
            "cluster": {"k": 2, "linkage": "ward"},
        }
    }


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        (
            "cluster:",
            "clustr:",
            r"c.yaml, line 6 \(datasets.Größe.clustr\).*Did you mean 'cluster'",
        ),
        ("prepare: {start: 1950-01-01}", "k: 3", "line 5.*belongs under 'cluster'"),
        ("k: 2", "k: 0", "line 7.*Give `auto` or a whole number from 1"),
        ("k: 2", "k: [2, many]", "line 7.*'many' is not valid"),
        ("k: 2", "k: []", "line 7.*not valid"),
        ("ward", "wart", "line 8.*Did you mean 'ward'"),
        ("linkage: ward", "k: 3", "line 8.*'k' appears twice"),
        ("linkage: ward", "distance: cepstrall", "line 8.*Did you mean 'cepstral'"),
        ("prepare: {start: 1950-01-01}", "spectrum: {smooth: 4}", "an odd number"),
        ("prepare: {start: 1950-01-01}", "encode: {scale: octanl}", "Did you mean 'octanol'"),
        ("a.csv", "aa.csv", "line 4.*aa.csv does not exist. Did you mean 'a.csv'"),
        ("a.csv", "*.tsv", "line 4.*No file matches"),
        ("a.csv", ".", "is a folder"),
        ('files: ["a.csv"]', "matrix: a.csv", "line 5.*needs series, not a matrix"),
        ('files: ["a.csv"]', "note: x", "needs one source"),
        ('["a.csv"]', "[*.csv]", "line 4.*not valid YAML"),
        ("seed: 7", "format_version: 3", "format version 3.*Upgrade"),
        ("seed: 7", "seed: &a [*a]", "nests without end"),
        (TEXT, "just words", "not a config"),
        (TEXT, "seed: 1", "names no datasets"),
    ],
)
def test_a_mistake_is_named_with_its_line_and_a_fix(load, old, new, message):
    with pytest.raises(CepstraError, match=message):
        load(TEXT.replace(old, new))
