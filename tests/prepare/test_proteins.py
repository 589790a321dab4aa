"""Encoding, the policies on awkward records, and labels."""

import numpy as np
import pytest
from Bio.SeqUtils.ProtParamData import kd

from cepstra.errors import CepstraError
from cepstra.prepare.labelling import labels_for
from cepstra.prepare.load import load_dataset, read
from cepstra.prepare.scales import SCALE_NAMES, load_scale
from tests.io.samples import said, write

LETTERS = "ACDEFGHIKLMNPQRSTVWY"
ONE, TWO, THREE = ("".join(np.random.default_rng(i).choice(list(LETTERS), 60)) for i in range(3))


def fasta(folder, **records):
    return write(folder, "".join(f">{k}\n{v}\n" for k, v in records.items()), "p.fasta")


def test_default_is_fifty_residues_on_the_octanol_scale(tmp_path):
    series = read(fasta(tmp_path, a="WD" + ONE, b=TWO))
    assert (series.unit, list(series.starts), list(series.lengths)) == ("residue", [1, 1], [50, 50])
    assert list(series["a"][:2]) == [-2.09, 3.64]
    assert series.residues.tobytes().decode() == ("WD" + ONE)[:50] + TWO[:50]


def test_scales():
    scales = {name: np.array([load_scale(name)[1][a] for a in LETTERS]) for name in SCALE_NAMES}
    assert list(scales["kyte_doolittle"]) == [kd[a] for a in LETTERS]
    three = [scales[name] for name in ("octanol", "interface", "kyte_doolittle")]
    np.testing.assert_allclose(scales["average"], sum(three) / 3, atol=1e-11)
    z = [(scale - scale.mean()) / scale.std() for scale in three]
    np.testing.assert_allclose(scales["aligned_average"], (z[2] - z[0] - z[1]) / 3, atol=1e-11)


def test_binary_and_substituted_residues(tmp_path):
    path = fasta(tmp_path, a="BZJUOXIRAG" * 2)
    options = {"scale": "kyte_doolittle", "n_terminal": 10}
    expected = [-3.5, -3.5, 4.15, 2.5, -3.9, np.mean(list(kd.values())), 4.5, -4.5, 1.8, -0.4]
    np.testing.assert_allclose(read(path, **options)[0], expected)
    assert list(read(path, binary=True, **options)[0]) == [value > 0 for value in expected]
    assert set(read(path, scale="bulkiness", binary=True)[0]) == {0, 1}


@pytest.mark.parametrize("row", ["{letter}\t{value}", "{letter};{value},0", "{letter}: {value}"])
def test_a_users_scale(row, tmp_path):
    lines = [row.format(letter=letter, value=i) for i, letter in enumerate(LETTERS)]
    scale = write(tmp_path, "# mine\n" + "\n".join(lines), "mine.txt")
    assert list(read(fasta(tmp_path, a=LETTERS), scale=scale)[0]) == list(range(20))
    with pytest.raises(CepstraError, match="no value for 'Y'"):
        read(fasta(tmp_path, a=LETTERS), scale=write(tmp_path, "\n".join(lines[:-1])))


def test_every_record_is_kept_or_listed_and_variants_agree(tmp_path):
    awkward = {
        "short": ONE[:20],
        "flat": "A" * 60,
        "masked": "X" * 10 + ONE,
        "dna": "ACGT" * 20,
        "positive": "DEKR" * 15,
    }
    path = fasta(tmp_path, a=ONE, b=TWO, c=THREE, **awkward)
    sweep = {"scale": ["octanol", "interface"], "binary": [False, True]}
    dataset = load_dataset([path], read={}, prepare={}, encode=sweep, labels=None)
    assert list(dataset.variants) == ["octanol", "octanol_binary", "interface", "interface_binary"]
    assert {series.names for series in dataset.variants.values()} == {("a", "b", "c")}
    reasons = {e.name: e.reason for e in dataset.variants["octanol"].excluded}
    assert set(reasons) == set(awkward)
    assert reasons["positive"] == "constant on the octanol_binary scale"
    assert dataset.for_trends is None
    assert dataset.sequences["a"].residues == ONE
    assert [one.n_observed for one in dataset.contents.extents()[:4]] == [60, 60, 60, 20]


def test_short_records(tmp_path):
    path = fasta(tmp_path, a=ONE, b=TWO, c=THREE[:20])
    assert list(read(path, short="keep").lengths) == [50, 50, 20]
    assert list(read(path, n_terminal="all").lengths) == [60, 60, 20]
    assert list(read(path, n_terminal=80).lengths) == [60, 60, 20]
    with pytest.raises(CepstraError, match=r"No series is left.*encode\.n_terminal"):
        read(path, n_terminal=80, short="exclude")


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"short": "error", "n_terminal": 61}, "'a' are shorter"),
        ({"unknown": "error"}, "record 'b': Residue 1 is 'U'"),
        ({"scale": "octonal"}, "Did you mean 'octanol'"),
        ({"scale": ["octanol", "interface"]}, "once for each scale"),
        ({"aggregate": "annual"}, "only be set for tables"),
        ({"n_termnal": 9}, "Did you mean 'n_terminal'"),
        ({"labels": {"field": 4}}, "no record has a field 4"),
    ],
)
def test_refusals(options, message, tmp_path):
    with pytest.raises(CepstraError, match=message):
        read(fasta(tmp_path, a=ONE, b="U" + TWO), **options)


@pytest.fixture
def proteins(tmp_path):
    return fasta(tmp_path, **{"sp|P1|A_X|Sec": ONE, "sp|P2|B_X|Tat": TWO, "=3|||Sec": THREE})


@pytest.mark.parametrize(
    "text",
    [
        "series\tlabel\nP1\tSec\nP2\tTat\n'=3\tSec\n",
        "P2 Tat\n=3 Sec\nP1 Sec\n",
        'My labels\r\n\r\nclass;note;id\r\nSec;"a; b";p1\r\nTat;;B_X\r\nSec;;=3\r\n;;\r\n',
        "# a, b\nid,organism,label\nsp|P1|A_X|Sec,x,Sec\n P2 ,y, Tat\n=3,z,Sec\nP2,y,Tat\n",
    ],
)
def test_label_files(text, proteins, tmp_path):
    assert read(proteins, labels=write(tmp_path, text)).labels == ("Sec", "Tat", "Sec")


def test_labels_from_a_field_or_a_named_column(proteins, tmp_path):
    assert read(proteins, labels={"field": 4}).labels == ("Sec", "Tat", "Sec")
    path = write(tmp_path, "id,label,site\nP1,a,x\nP2,b,y\n=3,c,z\n")
    assert read(proteins, labels={"file": path, "column": "site"}).labels == ("x", "y", "z")


def test_labels_that_match_in_part_or_not_at_all(proteins, tmp_path):
    series = read(proteins, labels=write(tmp_path, "P1,Sec\nP9,Tat\nP2,sec\n"))
    assert series.labels == ("Sec", "sec", "")
    assert all(text in said(series) for text in ("'P9'", "1 of 3 series", "nearly alike"))
    for text, message in [
        ("Q1,a\nQ2,b\n", "No name"),
        ("P1,a\nP1,b\n", "line 2.*both 'a' and 'b'"),
    ]:
        with pytest.raises(CepstraError, match=message):
            read(proteins, labels=write(tmp_path, text))


def test_labels_for_bare_names(tmp_path):
    path = write(tmp_path, "station label\n7 far north\n12 south\n")
    assert labels_for(path, ["12", "007"])[0] == ("south", "far north")


def test_real_labels(shared_data):
    folder = shared_data / "peptides"
    labels = read(folder / "sec_tat.fasta", labels=folder / "sec_tat.labels.tsv").labels
    assert (labels.count("Sec"), labels.count("Tat")) == (417, 252)


def test_named_fields_and_further_columns_are_attributes(tmp_path):
    peptide = "MKKLLPTAAAGLLLLAAQPAMA"
    fasta, table = tmp_path / "a.fasta", tmp_path / "b.tsv"
    fasta.write_text(
        f">sp|P1|A_ECOLI Lyase OS=Escherichia coli OX=562\n{peptide}\n>P2\n{peptide}K\n"
    )
    table.write_text(f"Entry\tlabel\tSequence\nP3\tsecreted\t{peptide}R\n")
    known = read(fasta, table).attributes
    assert known["file"].tolist() == ["a.fasta", "a.fasta", "b.tsv"]
    assert known.loc["P1", ["OS", "OX"]].tolist() == ["Escherichia coli", "562"]
    assert known.loc["P3", "label"] == "secreted" and read(table).labels is None
    assert "Sequence" not in known and known.loc["P2"].count() == 1
