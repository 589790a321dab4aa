"""Trends of real files. The expected slopes were computed apart, by least squares."""

import pytest

import cepstra

ZONES = ["64N-90N", "Glob", "64S-44S"]


def assert_holds(row, slope):
    assert row.low < slope < row.high
    assert row.low * row.high > 0


@pytest.mark.parametrize(
    ("start", "slopes"), [(1880, [0.0193, 0.0083, 0.0054]), (1950, [0.0388, 0.0161, 0.0068])]
)
def test_the_arctic_warms_fastest(shared_data, start, slopes):
    series = cepstra.read(shared_data / "climate/ZonAnn.Ts+dSST.csv", start=start)
    result = cepstra.compare_trends(series)
    table = result.slopes.set_index("series")
    assert result.pvalue < 0.01
    for zone, slope in zip(ZONES, slopes, strict=True):
        assert_holds(table.loc[zone], slope)
    assert table.slope.idxmax() == "64N-90N"
    assert not any({"64N-90N", "64S-44S"} <= set(group) for group in result.groups)
    pairs = result.pairs.set_index(["first", "second"]).pvalue
    assert max(pairs["Glob", "64N-90N"], pairs["64N-90N", "64S-44S"]) < 0.01


def test_the_north_warms_faster_than_the_south_and_not_in_a_line(shared_data):
    result = cepstra.compare_trends(
        cepstra.read(shared_data / "field/owid_temperature-anomaly.csv")
    )
    _, north, south = result.slopes.itertuples()
    assert_holds(north, 0.0074)
    assert_holds(south, 0.0053)
    assert north.bends and south.bends
    pair = result.pairs.set_index(["first", "second"]).loc[north.series, south.series]
    assert pair.difference > 0 and pair.adjusted < 0.05 and pair.slope_pvalue < 0.05


@pytest.mark.parametrize(
    ("file", "slope"),
    [
        ("field/TG_STAID000023.txt.xz", 0.52),
        ("field/TG_STAID000024.txt.xz", 0.52),
        ("field/bom_sydney_tmax.csv", 0.0134),
        ("field/N_seaice_extent_daily_v3.0.csv.xz", -0.053),
        ("field/psmsl_61.rlrdata", 1.33),
    ],
)
def test_long_seasonal_records_have_their_slopes(shared_data, file, slope):
    [row] = cepstra.trend_slopes(cepstra.read(shared_data / file)).itertuples()
    assert_holds(row, slope)
    assert row.slope == pytest.approx(slope, rel=0.03)


def test_short_and_gappy_cases(shared_data):
    def slopes(name):
        return cepstra.trend_slopes(cepstra.read(shared_data / "cases" / name))

    gappy = slopes("seasons_and_gap.csv")
    assert gappy["values"].tolist() == [173, 180]
    for row in gappy.itertuples():
        assert -0.7 < row.low < -0.5 < row.high < -0.3
    rising, level = slopes("twelve_years.csv").itertuples()
    assert_holds(rising, 0.009)
    assert level.low < 0 < level.high
    assert (slopes("three_noises.csv").pvalue > 0.05).all()
