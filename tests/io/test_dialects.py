"""Series written in random dialects come back whole, and damaged files end in a clear error."""

import datetime
import gzip
import random

import numpy as np
import pytest

from cepstra.errors import CepstraError
from cepstra.prepare.load import read
from tests.io import test_agency_layouts, test_instrument_layouts
from tests.io.samples import as_read, write

NAMES = ["Zürich", "north", "Lake_2", "A210", "obs", "São Paulo", "x (mm)", "one, two"]
NAMES += ["St Louis", "Max Hill", "007", "72503", "1990", "Mar", "24N-44N", "NA"]
FIRST_DAY = datetime.date(1999, 12, 20)


def day(i):
    return FIRST_DAY + datetime.timedelta(days=i)


# The time's header, its cell in row i, and that time as it should be shown.
TIMES = [
    ("Year", lambda i: str(1900 + i), lambda i: 1900 + i),
    ("time_s", lambda i: f"{i / 4:.2f}", lambda i: i / 4),
    ("Date", lambda i: f"{day(i):%Y-%m-%d}", lambda i: str(day(i))),
    ("Datum", lambda i: f"{day(i):%d.%m.%Y}", lambda i: str(day(i))),
    ("date", lambda i: f"{day(i):%m/%d/%Y}", lambda i: str(day(i))),
    ("date", lambda i: f"{day(i):%d/%m/%y}", lambda i: str(day(i))),
    ("DATE", lambda i: f"{day(i):%d-%b-%Y}", lambda i: str(day(i))),
    ("DATE", lambda i: f"{day(i):%Y%m%d}", lambda i: str(day(i))),
    (
        "Date",
        lambda i: f"{1990 + i // 12}{i % 12 + 1:02}",
        lambda i: f"{1990 + i // 12}-{i % 12 + 1:02}",
    ),
    ("Time", lambda i: f"{i // 30}:{i % 30 * 2:02}:00", lambda i: 120 * i),
]


def random_file(seed):
    """The bytes of a file, and each of its series as (times, values)."""
    draw = random.Random(seed)
    count, names = draw.randint(20, 60), draw.sample(NAMES, draw.randint(2, 6))
    values = np.random.default_rng(seed).normal(0, 10, (len(names), count)).round(2)
    values[:, 1:-1][np.random.default_rng(seed).random((len(names), count - 2)) < 0.05] = np.nan
    heading, cell_at, shown_at = draw.choice(TIMES)
    delimiter = draw.choice([",", ";", "\t", "|", " "])
    decimal = draw.choice(".," if delimiter != "," else ".")
    missing = draw.choice(
        ["NA", "NaN", "***", "---", "-999", "-9999"] + ([] if delimiter == " " else [""])
    )
    pad, quote_all = draw.choice([0, 0, 9]), draw.random() < 0.2

    def number(value):
        return missing if np.isnan(value) else f"{value:.2f}".replace(".", decimal)

    def line(cells):
        quoted = (f'"{c}"' if quote_all or delimiter in c else c for c in cells)
        return delimiter.join(cell.rjust(pad) for cell in quoted)

    order = range(count)[:: draw.choice([1, 1, -1])]
    stamps = [
        cell_at(i).replace(".", decimal) if heading == "time_s" else cell_at(i)
        for i in range(count)
    ]
    layout = draw.choice(["wide", "long", "interleaved", "transposed"])
    if layout == "wide":
        table = [[heading, *names], *([stamps[i], *map(number, values[:, i])] for i in order)]
    elif layout == "transposed":
        table = [[heading, *(stamps[i] for i in order)]]
        table += [
            [name, *(number(row[i]) for i in order)]
            for name, row in zip(names, values, strict=True)
        ]
    else:
        body = [(i, j) for j in range(len(names)) for i in order]
        body = sorted(body) if layout == "interleaved" else body
        table = [
            ["station", heading, "value"],
            *([names[j], stamps[i], number(values[j, i])] for i, j in body),
        ]
    above = draw.sample(
        ["Simulated values", "# made in 2020, twice", "", "Version: 3", "% note"],
        draw.randint(0, 3),
    )
    below = draw.sample(
        ["", "End of data", "# 2 remarks", "Source: simulation"], draw.randint(0, 2)
    )
    text = draw.choice(["\n", "\r\n", "\r"]).join([*above, *map(line, table), *below])
    content = text.encode(draw.choice(["utf-8", "utf-8-sig", "utf-16", "utf-16-be", "cp1252"]))
    expected = {
        name: (
            [shown_at(i) for i in np.flatnonzero(~np.isnan(row)).tolist()],
            row[~np.isnan(row)].tolist(),
        )
        for name, row in zip(names, values, strict=True)
    }
    return gzip.compress(content) if draw.random() < 0.2 else content, expected


def check_round_trip(seed, folder):
    content, expected = random_file(seed)
    found = {
        one.name: ([one.scale.show(time) for time in one.times], one.values.tolist())
        for one in as_read(folder, content).series
    }
    assert found == expected, seed


def test_random_dialects_read_back(tmp_path):
    for seed in range(300):
        check_round_trip(seed, tmp_path)


ORIGINALS = [
    *(case[0] for case in (test_agency_layouts.CASES | test_instrument_layouts.CASES).values()),
    *[">sp|P1|A_B x\nMKKLLAVAGHWDE\nACDEFGH*\n>P2|Sec\nMRRQFLKGSAAAGLALAX\n"] * 4,
    *["Entry\tLength\tSequence\nP1\t13\tMKKLLAVAGHWDE\nP2\t12\tMRRQFLKGSAAA\n"] * 2,
]
INSERTS = [
    *"\n\n,,;\t \"'#-.:/09eE>|%\x00é٣²",
    "1e308",
    "-999",
    "NaN",
    "\n\n",
    "9" * 30,
    "Time",
    "Year",
]


def mutated(seed, originals=ORIGINALS):
    draw = random.Random(seed)
    text = draw.choice(originals)
    for _ in range(draw.randint(1, 5)):
        at = draw.randrange(min(len(text), draw.choice([80, 10**6])) + 1)
        lines = text.split("\n")
        text = draw.choice(
            [
                text[:at] + draw.choice(INSERTS) + text[at:],
                text[:at] + draw.choice(INSERTS) + text[at + draw.randint(1, 9) :],
                text[:at] + text[at + draw.randint(1, 60) :],
                text[:at],
                text.replace(text[at : at + 1] or ",", draw.choice(INSERTS)),
                "\n".join(draw.sample(lines, len(lines))),
                text + draw.choice(originals),
            ]
        )
    return text


def ends_well(content, folder):
    """Whether the file was read. Anything but a result or a user's error propagates."""
    try:
        series = read(write(folder, content))
    except CepstraError as error:
        assert error.cause
        return False
    assert len(series) and np.isfinite(series.starts).all() and (series.steps > 0).all()
    return True


@pytest.mark.filterwarnings("error")
def test_mutated_files_end_in_a_result_or_a_user_error(tmp_path):
    outcomes = [ends_well(mutated(seed), tmp_path) for seed in range(800)]
    assert 0.1 < np.mean(outcomes) < 0.9
