"""Simulated values in the layouts that instruments and laboratory software export."""

import pytest

from tests.io.samples import A, B, C, N, across, check_layout, rows

WELLS = "A1\tA2\tB1"
SECONDS = range(0, 30 * N, 30)


def clock(i):
    return f"{i * 150 // 3600}:{i * 150 // 60 % 60:02}:{i * 150 % 60:02}"


CASES = {
    "a quoted title and header": (
        '"run1 - RawData"\n"Time (sec.)","Abs."\n' + rows("{i}.000,{a}"),
        {"Abs.": A},
        0,
    ),
    "samples side by side, of unequal lengths": (
        "blank,,enzyme,,\nTime (min),Abs,Time (min),Abs,\n"
        + rows("{i}.1,{a},{i}.2,{b},", 0, 20)
        + rows(",,{i}.2,{b},", 20)
        + "\nblank\nWavelength (nm)  340.0\n",
        {"blank Abs": A[:20], "enzyme Abs": B},
        0.1,
    ),
    "samples side by side, the last one short": (
        "Time 1,x,Time 2,y\n" + rows("{i},{a},{i},{b}", 0, 20) + rows("{i},{a}", 20),
        {"x": A, "y": B[:20]},
        0,
    ),
    "settings straight above the data": (
        "XUNITS,SEC\nFIRSTX,0\nNPOINTS,36\nFIRSTY,1.5\n"
        + rows("{i},{a}")
        + "\n[Comments]\nSlit,2\n",
        {"data": A},
        0,
    ),
    "settings with decimal commas": (
        "DELTAX\t0,5\nXUNITS\tTime [sec]\nXYDATA\n" + rows("{i}.5\t{a}").replace(".", ","),
        {"data": A},
        0.5,
    ),
    "numbers alone on their lines above the data": (
        "PE UV   KINETICS\n   -1\nrun.td\n10/01/20\n340.0\n0\n1.0\n#HDR\n-1\n#GR\nS\nA\n1.0\n"
        "0.0\n36\n#DATA\n" + rows("{i}.000\t{a}"),
        {"data": A},
        0,
    ),
    "markers around the data": (
        "Date: Mon Jan 13 10:00:00 CET 2020\nIntegration Time (usec): 100000\n"
        ">>>>>Begin Data<<<<<\n" + rows("{i}.5\t{a}") + ">>>>>End Data<<<<<\n",
        {"data": A},
        0.5,
    ),
    "a step column": (
        "Raw Data:\nTime (min)\tStep (s)\tValue (mAU)\n"
        + rows("{i}.0\t{s}\t{a}", s=lambda i: "0.2" if i else "n.a."),
        {"Value (mAU)": A},
        0,
    ),
    "wells for two wavelengths": (
        f"340\n\nTime\tT° 340\t{WELLS}\n"
        + rows("{t}\t30.0\t{a}\t{b}\t{c}", t=clock)
        + f"\n600\n\nTime\tT° 600\t{WELLS}\n"
        + rows("{t}\t30.1\t{c}\t{a}\t{b}", t=clock),
        {"340:A1": A, "340:A2": B, "340:B1": C, "600:A1": C, "600:A2": A, "600:B1": B},
        0,
    ),
    "wells with a margin": (
        f"Plate\tone\n\nRead 1\n\n\tTime\tT° 340\t{WELLS}\n"
        + rows("\t{t}\t30.0\t{a}\t{b}\t{c}", t=clock)
        + "\nResults\n\t\t1\t2\n\tA\t0.5\t0.6\tMax V\n\tB\t0.5\t0.7\tMax V\n",
        {"A1": A, "A2": B, "B1": C},
        0,
    ),
    "cycles down the rows": (
        "Cycle Nr.,Time [s],Temp. [°C],A1,A2\n" + rows("{n},{i}00.5,37.1,{a},{b}"),
        {"A1": A, "A2": B},
        0.5,
    ),
    "seconds with their unit": (
        "Time,Temperature,A1,A2\n" + rows("{t}s,37.1 °C,{a},{b}", t=lambda i: 600 * i),
        {"A1": A, "A2": B},
        0,
    ),
    "wells across with two header rows": (
        f"Test name: growth\n\nWell,Content,{across(['Raw Data (600)'] * N)}\n"
        f",Time [s],{across(SECONDS)}\nA01,Sample X1,{across(A)}\nA02,Sample X2,{across(B)}\n",
        {"A01": A, "A02": B},
        0,
    ),
    "wells across with times in words": (
        f"Well,{across(f'{i // 12} h {i % 12 * 5} min' for i in range(N))}\nA01,{across(A)}\n"
        f"A02,{across(B)}\n",
        {"A01": A, "A02": B},
        0,
    ),
    "samples across bare times": (
        f"sample,{across(SECONDS)}\nx,{across(A)}\ny,{across(B)}\n",
        {"x": A, "y": B},
        0,
    ),
    "samples across no times": (f"x,{across(A)}\ny,{across(B)}\n", {"x": A, "y": B}, 1),
    "wavelengths as names": (
        "Time,260,280,340\n" + rows("{i},{a},{b},{c}"),
        {"260": A, "280": B, "340": C},
        0,
    ),
    "wavelengths with no name for the time": (
        "260 280 340\n" + rows("{i}.5 {a} {b} {c}"),
        {"260": A, "280": B, "340": C},
        0.5,
    ),
    "wavelengths down and times across": (
        f"Wavelength (nm),{across(SECONDS)}\n300,{across(A)}\n301,{across(B)}\n302,{across(C)}\n",
        {"300": A, "301": B, "302": C},
        0,
    ),
    "a plate for each time, then a plate of rates": (
        f"\tTemperature\t{across(range(1, 7), chr(9))}\n"
        + rows("{t}\t35\t{a}\t\t\t\t\t{c}\n\t\t{b}\t\t\t\t\t\n", t=clock)
        + "\t\t1\t2\t3\t4\t5\t6\n\t\t0.1\t0.2\t0.3\t0.4\t0.5\t0.6\n",
        {"A1": A, "A6": C, "B1": B},
        0,
    ),
    "a header typed with spaces over tabs": (
        "time x y\n" + rows("{i}\t{a}\t{b}"),
        {"x": A, "y": B},
        0,
    ),
    "seconds since 1970": (
        "timestamp,x\n" + rows("{s},{a}", s=lambda i: 1600000000 + 60 * i),
        {"x": A},
        "2020-09-13T12:26:40",
    ),
    "a short run of many wavelengths": (
        f"Time,{across(range(300, 320))}\n" + rows("{i}0" + ",{a}" * 20, 0, 5),
        dict.fromkeys(map(str, range(300, 320)), A[:5]),
        0,
    ),
    "a peak table above, padded by a spreadsheet": (
        "Peaks,,\nPeak #,Start (s),Height\n1,0.5,3.2\n2,9.5,1.1\n,,\nData,,\ns,Abs,\n"
        + rows("{i},{a},"),
        {"Abs": A},
        0,
    ),
    "one wavelength as a name": ("Time (s),340\n" + rows("{i},{a}"), {"340": A}, 0),
    "samples numbered to twelve": (
        f"Time,{across(range(1, 13))}\n" + rows("{i}" + ",{a}" * 12),
        dict.fromkeys(map(str, range(1, 13)), A),
        0,
    ),
    "a long table of wells": (
        "Well,Reading,Time [s],Wavelength,Abs\n" + rows("A1,{n},{i}0,340,{a}\nA2,{n},{i}1,340,{b}"),
        {"A1": A, "A2": B},
        0,
    ),
    "a logger's four header rows": (
        '"TOA5","site","CR1000","1234"\n"TIMESTAMP","RECORD","AirT","RH"\n"TS","RN","Deg C","%"\n'
        '"","","Avg","Smp"\n' + rows('"{hour:%Y-%m-%d %H:%M:%S}",{i},{a},{c}'),
        {"AirT": A, "RH": C},
        "2020-01-13T00:00:00",
    ),
    "a logger's numbered rows": (
        '"Plot Title: pond"\n"#","Date Time, GMT+01:00","Temp, °C","Stopped"\n'
        + rows("{n},{hour:%m/%d/%y %I:%M:%S %p},{a},"),
        {"Temp, °C": A},
        "2020-01-13T00:00:00",
    ),
    "a date, a clock and elapsed time": (
        "Date,Clock,Elapsed (s),Abs\n" + rows("2020-01-13,10:00,{i},{a}"),
        {"Abs": A},
        0,
    ),
    "a clock that passes midnight": (
        "Time,Abs\n"
        + rows("{h:02}:{m:02}:00,{a}", h=lambda i: (22 + i // 6) % 24, m=lambda i: i % 6 * 10),
        {"Abs": A},
        79200,
    ),
    "a light curve with errors": (
        "time,flux,flux_err,quality,cadenceno\n"
        + rows("{t},{a},{e},0,{n}", t=lambda i: 1325 + i / 50),
        {"flux": A},
        1325,
    ),
    "bands down the rows": (
        "mjd mag magerr filter\n" + rows("5800{i:02}.1 {a} {e} g\n5800{i:02}.2 {b} {e} r"),
        {"g": A, "r": B},
        580000.1,
    ),
    "photon counts": (
        "t,counts\n" + rows("{i},{k}", k=lambda i: i * 7 % 11),
        {"counts": [i * 7 % 11 for i in range(N)]},
        0,
    ),
    "no time column": ("x1,x2,x3\n" + rows("{a},{b},{c}"), {"x1": A, "x2": B, "x3": C}, 1),
    "no time column and no header": (rows("{a} {b}"), {"column 1": A, "column 2": B}, 1),
    "one column": ("Abs\n" + rows("{a}"), {"Abs": A}, 1),
    "one column with decimal commas": ("Abs\n" + rows("{a}").replace(".", ","), {"Abs": A}, 1),
    "series named like units": ("T,S,min\n" + rows("{a},{b},{c}"), {"T": A, "S": B, "min": C}, 1),
    "units in their own row": (
        "Time;Cell 1;Cell 2\nmin;AU;AU\n" + rows("{i};{a};{b}").replace(".", ","),
        {"Cell 1": A, "Cell 2": B},
        0,
    ),
    "names under a row of quantities": (
        "Time,Absorbance,Absorbance\n(s),blank,enzyme\n" + rows("{i},{a},{b}"),
        {"blank Absorbance": A, "enzyme Absorbance": B},
        0,
    ),
    "runs one under another": (
        "Run 1\nt,Abs\n" + rows("{i},{a}") + "\nRun 2\nt,Abs\n" + rows("{i},{b}"),
        {"Run 1": A, "Run 2": B},
        0,
    ),
    "runs with only a blank line between": (
        rows("{i} {a}") + "\n" + rows("{i} {b}"),
        {"table 1": A, "table 2": B},
        0,
    ),
    "statistics below the data": (
        "t,x,y\n" + rows("{i},{a},{b}") + "Mean,1,2\nSD,1,2\n\nExported 2020-01-13 by the lab\n",
        {"x": A, "y": B},
        0,
    ),
    "a table in Markdown": (
        "| t | x | y |\n|---|---|---|\n" + rows("| {i} | {a} | {b} |"),
        {"x": A, "y": B},
        0,
    ),
    "columns aligned with several tabs": (
        "Time\t\tx\ty\n" + rows("{i}{t}{a}\t{b}", t=lambda i: "\t\t" if i < 10 else "\t"),
        {"x": A, "y": B},
        0,
    ),
    "exponents as Fortran writes them": (
        rows("{i:.4E} {a:.4E}").replace("E", "D"),
        {"data": A},
        0,
    ),
}


@pytest.mark.parametrize("name", CASES)
def test_layout(name, tmp_path):
    check_layout(tmp_path, *CASES[name])
