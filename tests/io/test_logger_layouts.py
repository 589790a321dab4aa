"""Simulated values in the layouts of loggers, gauges and plate readers."""

import pytest

from tests.io.samples import A, B, C, N, across, as_read, lists, rows, values_of

TIMES = [60 * i for i in range(N)]


def quantities(contents):
    return [(one.quantity.name, one.quantity.unit) for one in contents.series]


def toa5(names, units):
    head = f'"TOA5","site"\n"TIMESTAMP","RECORD",{names}\n"TS","RN",{units}\n"","","Smp"\n'
    return head + rows('"{hour}",{i},{a},{b},{c}')


def test_units_keep_their_columns_where_the_last_is_empty(tmp_path):
    contents = as_read(tmp_path, toa5('"U","Air","Turb"', '"m/s","Deg C",""'))
    assert quantities(contents) == [("", "m/s"), ("temperature", "°C"), ("Turb", "")]


def test_a_loggers_fields_differ_but_for_their_numbers(tmp_path):
    contents = as_read(tmp_path, toa5('"VW_1_Avg","VW_2_Avg","Turb"', '"","",""'))
    assert [name for name, _ in quantities(contents)] == ["VW", "VW", "Turb"]


def test_lettered_stations_are_no_plates_and_gases_keep_their_numbers(tmp_path):
    text = "station,date,CO,CO2\n" + rows("A,{day:%Y-%m-%d},{a},{b}\nB,{day:%Y-%m-%d},{c},{a}")
    contents = as_read(tmp_path, text)
    assert values_of(contents) == lists(**{"A:CO": A, "A:CO2": B, "B:CO": C, "B:CO2": A})
    assert quantities(contents)[:2] == [("CO", ""), ("CO2", "")]


def test_a_legend_outranks_a_code(tmp_path):
    text = "# RH = Daily precipitation in 0.1 mm\nYear,RH\n" + rows("{year},{a}")
    assert quantities(as_read(tmp_path, text)) == [("precipitation", "0.1 mm")]


def test_flood_peaks_without_a_day(tmp_path):
    head = "agency_cd\tsite_no\tpeak_dt\tpeak_va\n5s\t15s\t10d\t8s\n"
    (one,) = as_read(
        tmp_path, head + rows("USGS\t1\t{year}-03-{d:02}\t{a}", d=lambda i: i % 9)
    ).series
    assert (one.scale.show(one.times[0]), one.values.tolist()) == ("1950-03-01", A.tolist())
    assert str(one.quantity) == "discharge (ft³/s)"


def test_settings_in_json_above_a_table(tmp_path):
    text = '{"Fps":30}\nTimeStamp,CH1-410\n' + rows("{i}.5,{a}")
    assert values_of(as_read(tmp_path, text)) == {"CH1-410": A.tolist()}


def test_left_aligned_cells_with_spaces(tmp_path):
    text = "Plate   Well Sample    Abs   Meas. Time [s]\n"
    text += rows("Plate 1  A01 wt 1/1    {a:<5} {i}.1") + rows(
        "Plate 1  B01 blank 1/1 {c:<5} {i}.4"
    )
    contents = as_read(tmp_path, text)
    assert values_of(contents) == lists(A01=A, B01=C)
    assert (contents.series[1].times[1], contents.series[1].scale.unit) == (1.4, "s")


@pytest.mark.parametrize("sign", ["\t", ";", ","])
def test_several_reads_in_a_well_give_their_mean(sign, tmp_path):
    def well(name, means):
        lines = [["Cycles / Well"], [name, *range(1, N + 1)], ["Time [s]", *TIMES]]
        lines += [["Temp. [°C]", *B], ["Mean", *means], ["StDev", *B], ['"1;2"', *B]]
        return "".join(across(line, sign) + "\n" for line in lines) + "\n"

    text = f"Label: L1\nMode{sign}Absorbance\nLabel: GFP\nMode{sign}Fluorescence Top Reading\n"
    text += "L1\n" + well("A1", A) + well("A2", C[:20]) + "GFP\n" + well("A1", C)
    contents = as_read(tmp_path, text)
    assert values_of(contents) == lists(**{"L1:A1": A, "L1:A2": C[:20], "GFP:A1": C})
    assert [name for name, _ in quantities(contents)] == [
        *["absorbance L1"] * 2,
        "GFP fluorescence",
    ]
    assert contents.series[2].attributes == {"channel": "GFP", "well": "A1"}
    assert contents.series[0].times.tolist() == TIMES


@pytest.mark.parametrize(
    "above",
    [
        f",{across(f'{t}s' for t in TIMES)}\n,{across(f'{c} °C' for c in C)}\n",
        f"TEMPERATURE(Celsius),30\n\nBarcode,{across([0] * N)}\nTime(s),{across(TIMES)}\n",
    ],
    ids=["temperatures", "barcode"],
)
def test_rows_above_the_wells_are_no_series(above, tmp_path):
    wells = {"A1": A, "A2": B, "A3": C}
    contents = as_read(tmp_path, above + "".join(f"{w},{across(v)}\n" for w, v in wells.items()))
    assert values_of(contents) == lists(**wells)
    assert (contents.series[0].times.tolist(), quantities(contents)[0]) == (TIMES, ("", ""))


def test_channels_named_by_their_filters(tmp_path):
    names = ["Raw Data (600 1)"] * N + ["Raw Data (485-12/EM520 2)"] * N
    text = f"Well,Content,{across(names)}\n,Time [min],{across(TIMES * 2)}\n"
    text += f"A01,X1,{across([*A, *B])}\nA02,X2,{across([*C, *A])}\n"
    found = {name for name, _ in quantities(as_read(tmp_path, text))}
    assert found == {"absorbance at 600 nm", "fluorescence at 485/520 nm"}


def test_channels_in_a_column_without_a_name(tmp_path):
    text = f",Time:,{across(TIMES)}\nA1,Biomass,{across(A)}\nA1,pH(HP8),{across(B)}\n"
    assert quantities(as_read(tmp_path, text)) == [("biomass", ""), ("pH", "")]


def test_a_line_of_plate_settings_gives_the_mode_and_no_names(tmp_path):
    setup = "Plate:\tP\t1.3\tKinetic\t{}\t20\t600\t30\n"
    table = "Time\tA1\tA2\n" + rows("0:{i:02}:00\t{a}\t{b}") + "~End\n"
    text = "".join(setup.format(mode) + table for mode in ("Absorbance", "Fluorescence"))
    assert quantities(as_read(tmp_path, text))[1:3] == [("absorbance", ""), ("fluorescence", "")]
    text = setup.format("Absorbance") + "\tTemperature\t1\t2\t\t1\t2\n"
    text += rows("0:{i:02}:00\t30\t{a}\t1\t\t{b}\t1\n\t\t1\t1\t\t1\t{c}")
    found = values_of(as_read(tmp_path, text))
    assert lists(a=found["channel 1:A1"], c=found["channel 2:B2"]) == lists(a=A, c=C)


@pytest.mark.parametrize("sign", [",", "\t"])
def test_known_formats_that_a_spreadsheet_saved_again(sign, tmp_path):
    whole = (10 * C).round()
    days = rows("{day.year},{day.month},{day.day},2020.{n},{k:g},{c:.1f},{n},1", k=whole.item)
    assert values_of(as_read(tmp_path, days.replace(",", sign))) == lists(data=whole)
    text = '"# 1 00060 Discharge, cubic feet per second",,,\n'
    table = "agency_cd,site_no,datetime,1_00060\n5s,15s,20d,14n\nUSGS,1,2019-12-31,Ice\n"
    table += rows("USGS,1,{day:%Y-%m-%d},{a}")
    (one,) = as_read(tmp_path, text + table.replace(",", sign)).series
    assert (one.values.tolist(), str(one.quantity)) == (A.tolist(), "discharge (ft³/s)")
