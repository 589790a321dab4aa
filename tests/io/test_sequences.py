import gzip
import io
import json

import pytest
from Bio import SeqIO

from cepstra.cli.inspection import show
from cepstra.errors import CepstraError
from cepstra.io.files import read_files
from cepstra.io.options import ReadOptions
from tests.io.samples import as_read, said, write

SWISS = """ID   TEST_ECOLI              Reviewed;          12 AA.
AC   P99901; Q00001;
DE   RecName: Full=Invented protein;
OS   Escherichia coli.
KW   Signal.
SQ   SEQUENCE   12 AA;  1300 MW;  0000000000000000 CRC64;
     MKKLLAVAGH WD
//
"""
THREE_LINES = (
    ">P1|NEG|SP|0\nMKKLAVAG\nSSSSSOOO\n>P2|NEG|TAT|1\nMRRQFLKG\nTTTTTTOO\n"
    ">P3|POS|NO_SP|1\nMDEHWYCA\nIIIIIIII\n"
)


def residues(contents):
    return {record.name: record.residues for record in contents.records}


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        (">sp|P1|A_ECOLI x OS=E\nMKL\nVW\n>tr|Q2|B\nMDE\n", {"P1": "MKLVW", "Q2": "MDE"}),
        (">gi|1|ref|NP_5.1| x\nMKL\n>WP_7.1 y [E]\nMDE", {"NP_5.1": "MKL", "WP_7.1": "MDE"}),
        (
            "Title\n;c\n> a b\n;c\nmk-l.v\n\n 10 wd e*\n>\nMDE\n",
            {"a": "MKLVWDE", "record_2": "MDE"},
        ),
        (">a\nMKBZJUOX\n>b\n>c\nMKL*VW\n", {"a": "MKBZJUOX", "b": "", "c": "MKL"}),
        (">a\nMKL\n>a\nMDE\n>a\nMKL\n", {"a": "MKL", "a_2": "MDE"}),
        (">Sec|1\nMKL\n>Sec|2\nMDE\n", {"Sec|1": "MKL", "Sec|2": "MDE"}),
        (THREE_LINES, {"P1": "MKKLAVAG", "P2": "MRRQFLKG", "P3": "MDEHWYCA"}),
        (">a\nMKKLAVAG\nDEHWYCAK\n", {"a": "MKKLAVAGDEHWYCAK"}),
        (SWISS, {"P99901": "MKKLLAVAGHWD"}),
        (
            "Entry\tProtein names\tLength\tSequence\nP1\tA, b; c\t9\tMKKLAVAGW\n",
            {"P1": "MKKLAVAGW"},
        ),
        ("Peptides\nsequence;id\nmkklavagw;x\n", {"x": "MKKLAVAGW"}),
    ],
    ids=range(11),
)
def test_formats(text, expected, tmp_path):
    assert residues(as_read(tmp_path, text)) == expected


def test_a_repeated_record_is_listed(tmp_path):
    contents = as_read(tmp_path, ">a\nMKL\n>a\nMKL\n")
    assert [(e.name, e.reason) for e in contents.excluded] == [("a_2", "an exact repeat of a")]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (">a\nACGTTGCANNACGT\n>b\nacguacgu\n", "DNA or RNA"),
        (">a\nMKL\nMK?L\n", "line 3, record 'a': '\\?' is not an amino-acid letter"),
        (">a\nMKL>b\nMDE\n", "start a new line"),
        (">a\n>b\n", "no residues"),
        (THREE_LINES.removesuffix("II\n"), "record '>P3.*annotation of equal length"),
        (SWISS + SWISS[:-9], "cut short"),
    ],
    ids=range(6),
)
def test_refusals(text, message, tmp_path):
    with pytest.raises(CepstraError, match=message):
        as_read(tmp_path, text)


def test_filter_on_header_fields(tmp_path):
    contents = as_read(tmp_path, THREE_LINES, keep={"field": 3, "values": ["SP", "TAT"]})
    assert list(residues(contents)) == ["P1", "P2"]
    assert "2 of 3 records" in said(contents)
    keyed = ">a x OS=Homo sapiens OX=1\nMKL\n>b y OS=Mus musculus OX=2\nMDE\n"
    assert list(
        residues(as_read(tmp_path, keyed, keep={"field": "OS", "values": "Mus musculus"}))
    ) == ["b"]
    with pytest.raises(CepstraError, match="It holds 'NO_SP', 'SP', 'TAT'"):
        as_read(tmp_path, THREE_LINES, keep={"field": 3, "values": "Sec"})


def test_sequences_and_tables_do_not_mix(tmp_path):
    paths = [write(tmp_path, THREE_LINES, "a"), write(tmp_path, "1,2.5\n2,3\n3,1\n", "b")]
    with pytest.raises(CepstraError, match="separate datasets"):
        read_files(paths, ReadOptions())


def test_inspect_gives_lengths_and_residues(tmp_path, capsys):
    show([write(tmp_path, THREE_LINES)], True, {})
    first = json.loads(capsys.readouterr().out)["series"][0]
    assert (first["n_observed"], first["last"], first["residues"]) == (8, [8, "G"], "MKKLAVAG")


def test_real_fasta_files_agree_with_biopython(shared_data):
    folder = shared_data / "peptides"
    for path in [
        *(folder / "fasta").iterdir(),
        folder / "sec_tat.fasta",
        folder / "ecoli_k12.fasta.gz",
    ]:
        content = gzip.decompress(path.read_bytes()) if path.suffix == ".gz" else path.read_bytes()
        theirs = SeqIO.parse(io.StringIO(content.decode()), "fasta-pearson")
        expected = [str(record.seq).upper().replace("-", "").rstrip("*") for record in theirs]
        assert list(residues(read_files([path], ReadOptions())).values()) == expected, path


def test_real_three_line_file(shared_data):
    path = shared_data / "peptides" / "signalp5_bacteria.3line"
    found = residues(read_files([path], ReadOptions()))
    assert list(found.values()) == path.read_text().splitlines()[1::3]


@pytest.mark.parametrize("heading", ["", "peptides\n", "# Simulated\n", "My hits, round 2\n"])
def test_a_plain_list_of_peptides(heading, tmp_path):
    peptides = ["MKKLLAVAG", "GHWDEYRST", "LLFGYPVYV", "SIINFEKL"]
    records = as_read(tmp_path, heading + "\n".join(peptides) + "\n\n").records
    assert [(one.name, one.residues) for one in records] == list(
        zip(peptides, peptides, strict=True)
    )


@pytest.mark.parametrize(
    ("sequences", "first", "warned"),
    [
        (["MKKLL.AVAG", "MRRQFLKGSAW."], "MKKLL", True),
        (["MKKLLAVAG.", "MRRQFLKGS."], "MKKLLAVAG", False),
        (["MKKLL.AVAG", "MRRQFLKGSA"], "MKKLLAVAG", False),
        (["MKK..AVAG", "MRRQFLKGSAW"], "MKKAVAG", False),
    ],
)
def test_a_point_is_a_stop_outside_an_alignment(sequences, first, warned, tmp_path):
    contents = as_read(tmp_path, "".join(f">p{i}\n{one}\n" for i, one in enumerate(sequences)))
    assert contents.records[0].residues == first
    assert any(note.warning for note in contents.notes) == warned
