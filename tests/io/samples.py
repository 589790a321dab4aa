"""Simulated values, and helpers that write them into files and read them back."""

import datetime

import numpy as np

from cepstra.io.files import read_files
from cepstra.io.options import ReadOptions

N = 36
A, B, C = np.random.default_rng(3).normal([[5], [0], [20]], 2, (3, N)).round(2)
ERRORS = np.random.default_rng(4).uniform(0.01, 0.3, N).round(3)
MONTHS = ["Jan", "Feb", "Mar", "Apr", "May", "Jun", "Jul", "Aug", "Sep", "Oct", "Nov", "Dec"]


def rows(template, first=0, last=N, **more):
    """A line for each simulated row.

    The template may use the values {a}, {b}, {c} and {e}; the row numbers {i} and {n}; a {year};
    a {month}, {day} or {hour} as a datetime; and any further function of the row number.
    """
    lines = []
    for i in range(first, last):
        fields = {
            "a": A[i],
            "b": B[i],
            "c": C[i],
            "e": ERRORS[i],
            "i": i,
            "n": i + 1,
            "year": 1950 + i,
            "month": datetime.datetime(1950 + i // 12, i % 12 + 1, 1),
            "day": datetime.datetime(2020, 1, 1) + datetime.timedelta(days=i),
            "hour": datetime.datetime(2020, 1, 13) + datetime.timedelta(hours=i),
        }
        lines.append(template.format(**fields, **{key: f(i) for key, f in more.items()}) + "\n")
    return "".join(lines)


def across(values, delimiter=","):
    return delimiter.join(map(str, values))


def grid(values, template, delimiter=","):
    """A line for each year of twelve values."""
    years = enumerate(np.reshape(values, (-1, 12)), 1950)
    return "".join(template.format(year=y, months=across(v, delimiter)) + "\n" for y, v in years)


def write(folder, content, name="data.txt"):
    path = folder / name
    path.parent.mkdir(exist_ok=True)
    path.write_bytes(content if isinstance(content, bytes) else content.encode())
    return path


def as_read(folder, content, name="data.txt", **options):
    return read_files([write(folder, content, name)], ReadOptions.of(options))


def values_of(contents):
    return {one.name: one.values.tolist() for one in contents.series}


def lists(**arrays):
    return {name: np.asarray(values).tolist() for name, values in arrays.items()}


def said(result):
    return " ".join(note.text for note in result.notes)


def check_layout(folder, text, expected, first_time):
    contents = as_read(folder, text)
    assert list(values_of(contents)) == list(expected)
    assert values_of(contents) == lists(**expected)
    one = contents.series[0]
    assert one.scale.show(one.times[0]) == first_time
