import subprocess
import sys

import numpy as np
import pandas as pd
import pytest

import cepstra
from cepstra.core.attributes import Attributes, Quantity
from cepstra.core.intake import as_even_series, as_series_set
from cepstra.core.series import SeriesSet


def test_every_form_of_input_gives_the_same_series():
    arrays = {"a": [1.0, 2.0, 4.0], "b": [3.0, 5.0]}
    frame = pd.DataFrame({"a": arrays["a"], "b": [*arrays["b"], np.nan]})
    for given in (arrays, frame, list(arrays.values())):
        assert [values.tolist() for values in as_even_series(given, in_steps=True)] == list(
            arrays.values()
        )


def test_selecting_keeps_values_times_and_labels_together():
    series = SeriesSet.from_arrays(
        [[1, 2], [3, 4, 5]], "ab", start=[0, 10], step=[1, 2], labels=("x", "y")
    )
    chosen = series.select([1, 0])
    assert (chosen.names, chosen.labels) == (("b", "a"), ("y", "x"))
    assert (chosen["b"].tolist(), chosen.times(0).tolist()) == ([3, 4, 5], [10, 12, 14])


@pytest.mark.parametrize(
    ("given", "message"),
    [
        ({"a": [1, 2], "b": [1, np.nan, 3]}, "'b' has a missing or infinite value at position 2"),
        (pd.DataFrame([[1, 2]], columns=["a", "a"]), "repeat"),
        ([[[1.0, 2.0]]], "1-D"),
        ("file.csv", "cepstra.read"),
        ([["x", "y"]], "other than numbers"),
    ],
)
def test_bad_series_are_named(given, message):
    with pytest.raises(cepstra.CepstraError, match=message):
        as_even_series(given, in_steps=True)


def test_attributes_have_a_row_a_series_and_follow_a_selection():
    sheet = pd.DataFrame({"well": ["B1", None, "A1"], "dose": [2, 3, None]}, ["b", "c", "a"])
    series = SeriesSet.from_arrays(np.eye(3), "abc", attributes=sheet, labels=["x", "", "y"])
    table = series.select([2, 0]).attributes
    assert table.index.tolist() == ["c", "a"]
    assert table.astype(object).where(table.notna(), -1).to_dict("list") == {
        "well": [-1, "A1"],
        "dose": [3, -1],
        "label": ["y", "x"],
    }
    assert series.select(series.attributes["dose"] > 2)["c"].tolist() == [0, 0, 1]
    assert series.select(pd.Series([False, False, True], list("cba"))).names == ("a",)
    for bad in ([5], ["a"], 1, [True]):
        with pytest.raises(cepstra.CepstraError, match="3 series"):
            series.select(bad)
    with pytest.raises(cepstra.CepstraError, match="no row for 'a'"):
        SeriesSet.from_arrays(np.eye(3), "abc", attributes=sheet.rename({"a": "z"}))
    with pytest.raises(cepstra.CepstraError, match="'well' has 1 values for 3 series"):
        SeriesSet.from_arrays(np.eye(3), attributes={"well": ["A1"]})


def test_no_attribute_hides_another():
    known = Attributes(
        {"unit": ("ICU",), "depth": ("deep",)}, {"depth": np.ones(1)}, (Quantity("heat", "K"),)
    )
    assert {name: own[0] for name, own in known.table().items()} == {
        "unit attribute": "ICU",
        "depth": "deep",
        "depth coordinate": 1,
        "quantity": "heat (K)",
        "unit": "K",
    }


def test_even_steps_are_a_view_that_leaves_the_observations_alone():
    series = as_series_set(pd.DataFrame({"a": [0, 2, 6, 8, 10, 12, 14]}, [1, 2, 4, 5, 6, 7, 8]))
    assert series["a"].tolist() == list(range(0, 16, 2))
    assert series.times(0).tolist() == list(range(1, 9))
    assert series.select([0]).observations()[0][0].tolist() == [1, 2, 4, 5, 6, 7, 8]


def test_public_names_resolve_and_the_command_line_starts_without_numpy():
    assert all(callable(getattr(cepstra, name)) for name in cepstra.__all__[:-1])
    assert cepstra.simulate.arma(length=3).shape == (1, 3)
    code = "import sys, cepstra.cli.main; sys.exit('numpy' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", code]).returncode == 0
