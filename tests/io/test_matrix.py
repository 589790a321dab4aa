import numpy as np
import pytest

from cepstra.errors import CepstraError
from cepstra.io.matrix import read_matrix
from tests.io.samples import write

SQUARE = [[0, 1.5, 2], [1.5, 0, 3], [2, 3, 0]]


@pytest.mark.parametrize(
    "text",
    [
        "series\ta\tb\tc\na\t0\t1.5\t2\nb\t1.5\t0\t3\nc\t2\t3\t0\n",
        "Distances\n\n;a;b;c\r\na;0;1,5;2\r\nb;1,5;0;3\r\nc;2;3;0\r\n;;;\r\n",
        '"a" "b" "c"\n"a" 0 1.5 2\n"b" 1.5 0 3\n"c" 2 3 0\n',
        ",c,a,b\na,2,0,1.5\nb,3,1.5,0\nc,0,2,3\n",
        "a,b,c\n0,1.5,2\n1.5,0,3\n2,3,0\n",
        "   3\na 0 1.5 2\nb 1.5 0 3\nc 2 3 0\n",
        ",a,b,c\na,0\nb,1.5,0\nc,2,3,0\n",
        ",a,b,c\na,0,1.5,2\nb,,0,3\nc,,,0\n",
    ],
    ids=["tsv", "excel", "R", "reordered", "no row names", "phylip", "lower", "upper"],
)
def test_layouts(text, tmp_path):
    names, matrix = read_matrix(write(tmp_path, text))
    assert names == ("a", "b", "c")
    np.testing.assert_array_equal(matrix, SQUARE)


def test_guarded_and_numeric_names_stay_text(tmp_path):
    text = "series\t'=x\t007\n'=x\t0\t1\n007\t1\t0\n"
    assert read_matrix(write(tmp_path, text))[0] == ("=x", "007")


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (",a,b\na,0,1\nc,1,0\n", "'b', 'c' name a row or a column, but not both"),
        (",a,a\na,0,1\na,1,0\n", "'a' repeat"),
        (",a,b\na,0,1\nb,1,0\nc,1,0\nd,1,0\n", "not square"),
        (",a,b,c\na,0,1,2\nb,1,0,3\n", "not square"),
        (",a,b\na,0,one\nb,1,0\n", "line 2: 'one' is not a number"),
        ("0,1,2\n1,0,3\n2,3,0\n", "no names"),
    ],
)
def test_refusals(text, message, tmp_path):
    with pytest.raises(CepstraError, match=message):
        read_matrix(write(tmp_path, text))
