"""What the reading stage writes and says of simulated uneven, mixed and located series."""

import csv
import json

import numpy as np

import cepstra
from tests.io.samples import rows, write
from tests.running import analyse, only


def table(path):
    with path.open(encoding="utf-8") as file:
        return list(csv.DictReader(file, delimiter="\t"))


def run(folder, text):
    analyse(folder, files=[str(write(folder, text, "t.csv"))], **only())
    (results,) = (path.parent for path in folder.rglob("readings.tsv"))
    return results, json.loads((results / "summary.json").read_text())


def test_quantities_and_places_reach_the_tables_and_the_figure(tmp_path):
    text = "station,lat,lon,year,temp (°C),rain (mm)\n"
    results, summary = run(
        tmp_path, text + rows("N,60.5,9.5,{year},{a},{c}\nS,-30.5,8.5,{year},{b},{a}")
    )
    last = table(results / "readings.tsv")[-1]
    assert [last[key] for key in ("quantity", "unit", "latitude")] == [
        "precipitation (mm)",
        "mm",
        "-30.5",
    ]
    assert "4 series of 2 quantities" in summary["findings"][0]
    assert "rain (mm)" in (results / "figures/series.svg").read_text()


def test_filled_steps_are_marked_and_not_counted(tmp_path):
    results, summary = run(
        tmp_path, "year,sst (°C)\n" + rows("{year},{a}", 0, 9) + rows("{year},{a}", 11)
    )
    filled = [row["filled"] == "1" for row in table(results / "series.tsv")]
    assert list(np.flatnonzero(filled)) == [9, 10]
    assert summary["findings"][0] == "1 series of temperature, 1950 to 1985, yearly."
    assert summary["read"]["observed"] == [34, 34]
    assert not summary["warnings"]
    assert "Temperature (°C)" in (results / "figures/series.svg").read_text()


def test_attributes_reach_their_table_and_come_back_as_written(tmp_path):
    rows = (
        f"{id},{1990 + t},{t * i % 7}\n" for i, id in ((1, "007"), (2, "1e3")) for t in range(20)
    )
    (tmp_path / "a.csv").write_text("station,year,rain\n" + "".join(rows))
    (tmp_path / "labels.tsv").write_text("series\tlabel\n007\t=wet\n1e3\t01\n")
    out = analyse(tmp_path, files="a.csv", labels="labels.tsv", **only())
    table = cepstra.open_results(out.parent)["data"]["attributes"].set_index("series")
    assert table[["file", "station", "label"]].to_numpy().tolist() == [
        ["a.csv", "007", "=wet"],
        ["a.csv", "1e3", "01"],
    ]
    read = cepstra.read(tmp_path / "a.csv", labels=tmp_path / "labels.tsv").attributes
    assert table.columns.tolist() == read.columns.tolist()


def test_a_record_that_starts_on_new_years_day_is_said_to_start_in_that_year(tmp_path):
    days = np.datetime64("1976-01-01") + np.arange(2200)
    _, summary = run(tmp_path, "date,a\n" + "".join(f"{d},{i % 7}\n" for i, d in enumerate(days)))
    assert summary["findings"][0] == "1 series, 1976 to 1982, daily."
