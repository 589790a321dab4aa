import subprocess
import sys

import numpy as np
import pandas as pd
import pytest

import cepstra
from cepstra.series import SeriesSet, as_series_set


def test_every_form_of_input_gives_the_same_series():
    arrays = {"a": [1.0, 2.0, 4.0], "b": [3.0, 5.0]}
    frame = pd.DataFrame({"a": arrays["a"], "b": [*arrays["b"], np.nan]})
    for given in (arrays, frame, list(arrays.values())):
        assert [values.tolist() for values in as_series_set(given)] == list(arrays.values())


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
        ([1.0, 2.0], "1-D"),
        ("file.csv", "cepstra.read"),
        ([["x", "y"]], "other than numbers"),
    ],
)
def test_bad_series_are_named(given, message):
    with pytest.raises(cepstra.CepstraError, match=message):
        as_series_set(given)


def test_public_names_resolve_and_the_command_line_starts_without_numpy():
    assert all(callable(getattr(cepstra, name)) for name in cepstra.__all__[:-1])
    assert cepstra.simulate.arma(length=3).shape == (1, 3)
    code = "import sys, cepstra.cli.main; sys.exit('numpy' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", code]).returncode == 0
