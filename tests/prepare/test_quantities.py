"""Which series of simulated tables are alike, and in which units."""

import numpy as np
import pytest

from cepstra.core.attributes import Quantity
from cepstra.prepare.load import read
from tests.io.samples import across, rows, write


def table(folder, header, name="t.csv"):
    width = header.split("\n")[-1].count(",")
    values = np.random.default_rng(1).uniform(1, 9, (36, width)).round(2)
    return write(folder, f"{header}\n" + rows("{year},{v}", v=lambda i: across(values[i])), name)


def said_of(series):
    return [str(quantity) for quantity in series.observations().quantities or [""] * len(series)]


@pytest.mark.parametrize(
    ("header", "expected"),
    [
        ("year,a,b,c", [""] * 3),
        ("year,Snow Lake,Wind River,Oslo,Bergen,Rome,Paris,Berlin", [""] * 7),
        ("year,TX,TN,NY,CA", [""] * 4),
        ("year,AF,HU,PH,TN,DE,FR,IT,ES,US,JP", [""] * 10),
        ("year,TX,TN,RR", ["temperature", "temperature", "precipitation"]),
        ("year,wt,wt GFP,mutant", [""] * 3),
        ("year,Temple,Rainier,Odense", [""] * 3),
        ("year,x (A),x (B),x (north)", [""] * 3),
        ("year,a,b\n,control,treated", [""] * 2),
        ("year,model,temp_obs", [""] * 2),
        ("year,tmax,tmin,rain", ["temperature", "temperature", "precipitation"]),
        ("year,tmax (deg C),tmin,Rain [mm]", ["temperature (°C)"] * 2 + ["precipitation (mm)"]),
        ("year,north,south,flow\n,degC,°C,m3/s", ["temperature (°C)"] * 2 + ["m³/s"]),
        ("year,temp (K),temp (C)", ["temperature (K or °C)"] * 2),
        ("year,A260,A280,Abs 340", ["absorbance"] * 3),
        ("year,OD600_1,OD600_2,GFP_1", ["absorbance"] * 2 + ["GFP fluorescence"]),
        ("# Units: mm\nyear,north,south", ["mm"] * 2),
        ("TG : Mean temperature in 0.1 &#176;C\n\nyear,TG", ["temperature (0.1 °C)"]),
    ],
)
def test_headers(header, expected, tmp_path):
    assert said_of(read(table(tmp_path, header))) == expected


@pytest.mark.parametrize(
    ("header", "template", "expected"),
    [
        ("site,year,yield,height", "N,{year},{a},{b}\nS,{year},{b},{c}", ["yield", "height"] * 2),
        ("site,year,rep1,rep2", "N,{year},{a},{b}\nS,{year},{b},{c}", [""] * 4),
        ("element,year,value", "TMAX,{year},{a}\nEVAP,{year},{b}", ["temperature", "EVAP"]),
        ("variable,year,value", "a,{year},{a}\nb,{year},{b}", [""] * 2),
        ("variable,year,value,unit", "a,{year},{a},mm\nb,{year},{b},kg", ["mm", "kg"]),
        (
            "channel,year,value",
            "OD600,{year},{a}\nGFP,{year},{b}",
            ["absorbance at 600 nm", "GFP fluorescence"],
        ),
    ],
)
def test_long_tables(header, template, expected, tmp_path):
    assert said_of(read(write(tmp_path, f"{header}\n" + rows(template)))) == expected


def test_a_file_that_says_nothing_joins_the_others(tmp_path):
    files = table(tmp_path, "year,sst (°C)"), table(tmp_path, "year,model", "u.csv")
    assert said_of(read(*files)) == ["temperature (°C)"] * 2


def test_the_user_has_the_last_word(tmp_path):
    path = table(tmp_path, "year,a1,a2,rain (mm)")
    assert set(read(path, quantity="yield (t/ha)").quantities) == {Quantity("yield", "t/ha")}
    assert said_of(read(path, quantity={"a*": "flow"})) == ["flow", "flow", "precipitation (mm)"]


def test_a_unit_does_not_outlive_a_change_of_scale(tmp_path):
    path = table(tmp_path, "year,rain (mm)")
    assert said_of(read(path, factor=0.1)) == ["precipitation"]
    assert said_of(read(path, log=True)) == ["log precipitation (ln mm)"]


def test_units_stand_over_their_columns(tmp_path):
    header = "yyyy  mm   tmax    rain\n           degC      mm\n"
    series = read(write(tmp_path, header + rows("{month:%Y  %m} {a:6.2f}  {c:6.2f}")))
    assert said_of(series) == ["temperature (°C)", "precipitation (mm)"]
