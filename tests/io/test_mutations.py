"""Damaged files of the known formats, plates and workbooks end in a result or a user's error."""

import random

import numpy as np
import pytest

from tests.io import test_formats, test_netcdf, test_plates, test_roles, test_workbooks
from tests.io.samples import A
from tests.io.test_dialects import ends_well, mutated

TEXTS = [
    *(case[0] for case in (test_formats.CASES | test_roles.CASES).values()),
    test_plates.stack("Reading: {n}\n", (2, 3), letters=False, numbers=False),
    test_plates.stack("Cycle {n} ({h} h {m} min)\n", (3, 4)),
    test_plates.stack("Time: {t} min\n", (2, 3), sign=",", numbers=False),
    "MKKLLAVAG\nGHWDEYRST\nLLFGYPVYV\n",
]


def binary_files(folder):
    test_netcdf.grid().to_netcdf(folder / "3.nc", format="NETCDF3_CLASSIC")
    test_netcdf.grid().to_netcdf(folder / "4.nc", encoding={"tas": {"zlib": True}})
    rows = [["year", "x"], *enumerate(A, 1950)]
    test_workbooks.sheet_of(*rows).parent.save(folder / "book.xlsx")
    test_workbooks.open_document(folder / "book.ods", rows)
    return [(folder / name).read_bytes() for name in ("3.nc", "4.nc", "book.xlsx", "book.ods")]


def damaged(content, seed):
    draw, changed = random.Random(seed), bytearray(content)
    for _ in range(draw.randint(1, 4)):
        at = draw.randrange(4, min(len(content), draw.choice([600, 10**6])))
        changed[at] = draw.choice([0, 1, 127, 255, draw.randrange(256)])
    return bytes(changed[: draw.choice([None] * 9 + [draw.randrange(len(content))])])


@pytest.mark.filterwarnings("error")
def test_mutated_texts(tmp_path):
    outcomes = [ends_well(mutated(seed, TEXTS), tmp_path) for seed in range(250)]
    assert 0.1 < np.mean(outcomes) < 0.9


def test_damaged_binary_files(tmp_path):
    files = binary_files(tmp_path)
    outcomes = [ends_well(damaged(file, seed), tmp_path) for file in files for seed in range(8)]
    assert 0.1 < np.mean(outcomes) < 0.9
