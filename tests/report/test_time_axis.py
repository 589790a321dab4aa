import pytest

from cepstra.core.attributes import UNSTATED
from cepstra.core.time import DAYS
from cepstra.report import canvas
from cepstra.report.figures import time_axis
from cepstra.report.rates import RateUnits


@pytest.mark.parametrize(
    ("years", "title", "labels"),
    [
        (0.9, "Date", ["2022-04", "2022-07", "2022-10"]),
        (3.2 / 365, "Date", ["2022-01-02", "2022-01-03", "2022-01-04"]),
        (0.8 / 365, "Time from 2022-01-01", ["06:00", "12:00", "18:00"]),
    ],
)
def test_a_short_dated_record_has_dates_for_ticks(years, title, labels):
    start = 1970 + 18993 / 365.2425  # 1 January 2022.
    _, axes = canvas.column()
    axes.set_xlim(start, start + years)
    assert time_axis.apply(axes, RateUnits.of(DAYS, UNSTATED, years)) == title
    assert [label.get_text() for label in axes.get_xticklabels()] == labels
