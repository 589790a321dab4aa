"""Simulated NetCDF files, against xarray's own decoding."""

import gzip

import netCDF4
import numpy as np
import pandas as pd
import pytest
import xarray as xr

from cepstra.errors import CepstraError
from cepstra.io.files import read_files
from cepstra.io.options import ReadOptions
from cepstra.prepare.load import read
from tests.io.samples import said, values_of

VALUES = np.random.default_rng(2).normal(280, 5, (24, 3, 4))
MONTHS = pd.date_range("1950-01-01", periods=24, freq="MS")


def grid(values=VALUES, time=MONTHS):
    coords = {"time": time, "lat": [10.5, 0.1, -10.5], "lon": [0.0, 90, 180, 350]}
    attrs = {"units": "K", "standard_name": "air_temperature"}
    return xr.Dataset({"tas": (("time", "lat", "lon"), values, attrs)}, coords)


@pytest.fixture
def saved(tmp_path):
    def save(dataset, **how):
        dataset.to_netcdf(tmp_path / "data.nc", **how)
        return tmp_path / "data.nc"

    return save


def as_read(path, **options):
    return read_files([path], ReadOptions.of(options))


PACKED = {"dtype": "int16", "scale_factor": 0.01, "add_offset": 280, "_FillValue": -32768}


@pytest.mark.parametrize(
    "order", [("time", "lat", "lon"), ("lat", "time", "lon"), ("lat", "lon", "time")]
)
@pytest.mark.parametrize(
    ("kind", "encoding"),
    [
        ("NETCDF3_CLASSIC", PACKED),
        ("NETCDF3_64BIT", {"dtype": "float32", "_FillValue": 1e20}),
        ("NETCDF4", {"zlib": True, "chunksizes": (2, 2, 2)}),
        ("NETCDF4", {"dtype": "float32", "missing_value": -9.96921e36, "_FillValue": None}),
    ],
)
def test_a_grid_matches_xarray(kind, encoding, order, saved, monkeypatch):
    monkeypatch.setattr("cepstra.io.formats.netcdf.loading._SLAB", 60)
    values = VALUES.copy()
    values[:, 0, 1] = values[5, 1, 1] = np.nan
    path = saved(grid(values).transpose(*order), format=kind, encoding={"tas": encoding})
    series = as_read(path).series
    assert len(series) == 11
    with xr.open_dataset(path) as theirs:
        for one in series:
            cell = theirs.tas.sel(lat=one.coordinates["latitude"], lon=one.coordinates["longitude"])
            np.testing.assert_allclose(one.values, cell.dropna("time"), rtol=1e-12)
            np.testing.assert_allclose(one.times, 1950 + np.flatnonzero(cell.notnull()) / 12)
    assert (series[-1].name, str(series[-1].quantity)) == ("10.5S 350E", "temperature (K)")


@pytest.mark.parametrize(
    ("units", "calendar", "times", "first", "last"),
    [
        (
            "days since 1981-01-01",
            "360_day",
            np.arange(24) + 36.5,
            "1981-02-07T12:00:00",
            "1981-02-30T12:00:00",
        ),
        (
            "days since 0001-01-01",
            "noleap",
            365 * 1999 + 50 + np.arange(24),
            "2000-02-20",
            "2000-03-15",
        ),
        ("days since 1850-1-1", "360_day", 30 * np.arange(24) + 15, "1850-01", "1851-12"),
        ("days since 0000-01-01", "365_day", 365 * np.arange(1, 25) + 182, 1, 24),
        (
            "hours since 1-1-1 00:00:0.0",
            "standard",
            17067072 + 24 * np.arange(24),
            "1948-01-01",
            "1948-01-24",
        ),
        (
            "seconds since 1970-01-01T00:00:00Z",
            "gregorian",
            600 * np.arange(24),
            "1970-01-01T00:00:00",
            "1970-01-01T03:50:00",
        ),
        ("months since 1960-01-01", "360", np.arange(24) + 0.5, "1960-01", "1961-12"),
        ("day as %Y%m%d.%f", "standard", 20000101 + np.arange(24), "2000-01-01", "2000-01-24"),
        ("years", "standard", 1900 + np.arange(24), 1900, 1923),
        ("seconds", "standard", np.arange(24)[::-1] / 2, 0, 11.5),
    ],
)
def test_times(units, calendar, times, first, last, saved):
    time = ("time", times, {"units": units, "calendar": calendar})
    one = as_read(saved(grid(time=time))).series[0]
    assert [one.scale.show(one.times[i]) for i in (0, -1)] == [first, last]
    assert one.values[0] == VALUES[np.argmin(times), 0, 0]


def test_a_mean_stamped_at_its_end_keeps_its_month(saved):
    ends = np.cumsum(MONTHS.days_in_month.to_numpy())
    dataset = grid(time=("time", ends, {"units": "days since 1950-01-01", "bounds": "time_bnds"}))
    dataset["time_bnds"] = (("time", "nv"), np.column_stack([ends - MONTHS.days_in_month, ends]))
    series = as_read(saved(dataset)).series
    assert (len(series), series[0].times[0]) == (12, 1950)


def test_a_model_year_has_twelve_complete_months(saved):
    values = np.random.default_rng(1).normal(size=720)
    time = ("time", np.arange(720), {"units": "days since 2000-01-01", "calendar": "360_day"})
    path = saved(xr.Dataset({"x": ("time", values)}, {"time": time}))
    means = read(path, aggregate="monthly", min_coverage=1)[0]
    np.testing.assert_allclose(means, values.reshape(24, 30).mean(axis=1))
    assert list(read(path, start="2000-02", end="2000-02-30")[0]) == list(values[30:60])


@pytest.mark.parametrize(
    ("region", "names"),
    [
        (
            {"latitude": [0.1, 20], "longitude": [-15, 5]},
            ["10.5N 0E", "10.5N 350E", "0.1N 0E", "0.1N 350E"],
        ),
        ({"lat": -9, "lon": -8}, ["10.5S 350E"]),
        ({"lat": 0, "lon": [170, -170]}, ["0.1N 180E"]),
    ],
)
def test_a_region_and_a_variable_are_chosen(region, names, saved):
    dataset = grid().assign(pr=lambda d: d.tas * 0 + 1)
    dataset["lat"] = dataset.lat.astype("float32")
    series = as_read(saved(dataset), variable="tas", region=region).series
    assert [one.name for one in series] == names
    for one in series:
        place = {"lat": one.coordinates["latitude"], "lon": one.coordinates["longitude"]}
        assert list(one.values) == list(grid().tas.sel(place).values)


def test_a_curved_grid_with_levels(saved):
    latitude, longitude = np.arange(12.0).reshape(3, 4), np.arange(12.0).reshape(3, 4) * 2
    values = np.stack([VALUES, -VALUES], axis=1)
    coords = {"time": MONTHS, "depth": [5, 50], "nav_lat": (("y", "x"), latitude)}
    dataset = xr.Dataset({"v": (("time", "depth", "y", "x"), values)}, coords)
    path = saved(dataset.assign(nav_lon=(("y", "x"), longitude)))
    found = values_of(as_read(path, region={"latitude": [3, 4], "depth": 50}))
    assert found == {
        "3N 6E depth 50": list(-VALUES[:, 0, 3]),
        "4N 8E depth 50": list(-VALUES[:, 1, 0]),
    }


STATIONS = {
    "name": ("station", np.array(["north", "south"], "S"), {"cf_role": "timeseries_id"}),
    "lat": ("station", [60.0, -30.0]),
}
DAYS = {"units": "days since 2000-01-01"}
NORTH, SOUTH = VALUES[:, 0, 0], VALUES[:20, 0, 1]
PADDED = np.array([NORTH, [*SOUTH, *[np.nan] * 4]])
MIXED = np.argsort([*range(24), *range(20)], kind="stable")
LAYOUTS = {
    "one time": {"rain": (("station", "time"), PADDED), "time": ("time", np.arange(24), DAYS)},
    "own times": {
        "rain": (("station", "obs"), PADDED),
        "time": (("station", "obs"), np.arange(24) + 0 * PADDED, DAYS),
    },
    "end to end": {
        "rain": ("obs", [*NORTH, *SOUTH]),
        "time": ("obs", [*range(24), *range(20)], DAYS),
        "row_size": ("station", [24, 20], {"sample_dimension": "obs"}),
    },
    "indexed": {
        "rain": ("obs", np.array([*NORTH, *SOUTH])[MIXED]),
        "time": ("obs", np.array([*range(24), *range(20)])[MIXED], DAYS),
        "owner": ("obs", (MIXED >= 24).astype(int), {"instance_dimension": "station"}),
    },
}


@pytest.mark.parametrize("layout", LAYOUTS)
def test_stations(layout, saved):
    path = saved(xr.Dataset(LAYOUTS[layout] | STATIONS), format="NETCDF3_CLASSIC")
    contents = as_read(path)
    assert values_of(contents) == {"north": list(NORTH), "south": list(SOUTH)}
    assert contents.series[1].coordinates == {"latitude": -30}
    assert contents.series[1].attributes == {"variable": "rain", "station": "south"}
    assert values_of(as_read(path, region={"name": "south"})) == {"south": list(SOUTH)}


def test_a_point_leaves_out_flags_and_invalid_values(saved, tmp_path):
    variables = {
        "level": ("time", [-5.0, *NORTH[1:]], {"valid_min": 0.0, "ancillary_variables": "q"}),
        "q": ("time", np.arange(24) % 2),
    }
    path = saved(xr.Dataset(variables, {"time": MONTHS, "lat": 5.0, "lon": 6.0}))
    (tmp_path / "data.nc.gz").write_bytes(gzip.compress(path.read_bytes()))
    for file in (path, tmp_path / "data.nc.gz"):
        contents = as_read(file)
        assert values_of(contents) == {"level": list(NORTH[1:])}
        assert contents.series[0].coordinates == {"latitude": 5, "longitude": 6}
        assert "Not read as series: 'q'" in said(contents)


def test_only_what_is_chosen_is_loaded(tmp_path):
    """The whole variable would take 80 GB."""
    with netCDF4.Dataset(tmp_path / "vast.nc", "w") as file:
        for name, size in (("time", 10_000), ("lat", 1000), ("lon", 1000)):
            file.createDimension(name, size)
            file.createVariable(name, "f8", name)[:] = np.arange(size) / 20
        file["time"].units = "days since 2000-01-01"
        file.createVariable("x", "f8", ("time", "lat", "lon"), chunksizes=(1000, 1, 1))[
            :24, 0, 0
        ] = NORTH
    with pytest.raises(CepstraError, match=r"limit of 100,000,000 values.*read.region"):
        as_read(tmp_path / "vast.nc")
    corner = as_read(tmp_path / "vast.nc", region={"lat": [0, 0.1], "lon": 0})
    assert values_of(corner) == {"0N 0E": list(NORTH)}


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"variable": "tass"}, "Did you mean 'tas'"),
        ({"region": {"lat": [80, 90]}}, "holds no cell"),
        ({"region": {"height": 2}}, "no coordinate 'height'"),
        ({"region": {"lat": "north"}}, "holds numbers"),
    ],
)
def test_refusals(options, message, saved):
    with pytest.raises(CepstraError, match=f"data.nc.*{message}"):
        as_read(saved(grid()), **options)


def test_a_map_is_no_time_course(saved):
    with pytest.raises(CepstraError, match="no time course"):
        as_read(saved(grid().isel(time=0, drop=True)))


@pytest.mark.parametrize("kind", ["NETCDF3_CLASSIC", "NETCDF4"])
@pytest.mark.parametrize("lost", [8, 1000])
def test_a_file_that_is_cut_short_is_refused(kind, lost, saved):
    path = saved(grid(), format=kind)
    path.write_bytes(path.read_bytes()[:-lost])
    with pytest.raises(CepstraError, match="Download or save it again"):
        as_read(path)


@pytest.mark.parametrize(("overlap", "count"), [(0, 12), (1, 24)])
def test_final_and_preliminary_versions_are_one_record(overlap, count, saved):
    final, latest = VALUES.copy(), VALUES.copy()
    final[20 + overlap :] = latest[:20] = np.nan
    both = xr.concat([grid(final), grid(latest)], pd.Index([1, 5], name="expver"))
    series = as_read(saved(both)).series
    assert len(series) == count
    assert series[0].values.tolist() == VALUES[: 21 if overlap else 24, 0, 0].tolist()


def test_forecast_steps_run_on_in_time(saved):
    step = ("step", [0, 6, 12, 18], {"units": "hours", "standard_name": "forecast_period"})
    coords = {"time": pd.date_range("1970-01-01", periods=6), "step": step, "lat": [1.0, 2, 3]}
    values = (("time", "step", "lat"), VALUES[:, :, 0].reshape(6, 4, 3))
    one = as_read(saved(xr.Dataset({"t2m": values}, coords))).series[0]
    assert (one.name, one.values.tolist()) == ("1N", VALUES[:, 0, 0].tolist())
    assert one.times.tolist() == (np.arange(24) / 4).tolist()


def test_counts_limits_and_a_models_clock_are_no_series(saved):
    dataset = grid()
    dataset["stn"] = dataset.tas.round()
    dataset["tas_lower"] = dataset.tas.assign_attrs(long_name="lower confidence limit")
    dataset["nsteph"] = ("time", np.arange(24), {"long_name": "current timestep"})
    contents = as_read(saved(dataset))
    assert len(contents.series) == 12
    assert "'stn', 'tas_lower', 'nsteph'" in said(contents)
