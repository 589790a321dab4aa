from xml.etree import ElementTree

import numpy as np
import pytest

from cepstra.core.attributes import UNSTATED
from cepstra.core.inventory import Inventory
from cepstra.report.blocks import Data
from cepstra.report.figures import places

NOWHERE = Data(Inventory("matrix", (), (), (6,)), None, UNSTATED, 6)


def texts(picture):
    return {text.text for text in ElementTree.fromstring(picture.svg).iterfind(".//{*}text")}


def test_wells_are_placed_by_the_last_well_in_their_names():
    names = [f"OD600 P1:{row}{column:02}" for row in "BH" for column in (1, 2, 12)]
    assert places._wells(names).tolist() == [[r, c] for r in (1, 7) for c in (0, 1, 11)]
    [plate] = places.by_place("m", NOWHERE, names, np.arange(6) % 2 + 1, "Cluster", "Each")
    assert {*"ABCDEFGH", "12", "Cluster"} <= texts(plate)


@pytest.mark.parametrize(
    "names",
    [
        [f"C{number}" for number in range(1, 9)],
        ["A1", "A2", "B1", "B2"],
        [f"{plate}:{well}" for plate in "xy" for well in ("A1", "A2", "B1", "B2")],
        ["A1", "A2", "A3", "B1", "B2", "blank"],
    ],
    ids=["one line", "few", "two plates", "not all"],
)
def test_names_that_are_not_one_plate_get_no_map(names):
    assert places.by_place("m", NOWHERE, names, np.ones(len(names)), "Slope", "Each") == []


@pytest.mark.parametrize("longitudes", [[350, 355, 0, 5], [170, 175, -180, -175]])
def test_a_grid_across_a_seam_is_drawn_in_one_piece(longitudes):
    longitude, latitude = (axis.ravel() for axis in np.meshgrid(longitudes, [40.0, 45, 50]))
    _, axes = places.canvas.column()
    places._map(axes, np.column_stack([longitude, latitude]), np.ones((12, 4)))
    assert np.ptp(axes.collections[0].get_coordinates()[..., 0]) == 20
