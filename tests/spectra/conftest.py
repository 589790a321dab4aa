import json
from pathlib import Path

import pytest

CASES = json.loads(Path(__file__).with_name("r_spectra.json").read_text())["cases"]


@pytest.fixture(params=CASES, ids=lambda case: f"n={len(case['x'])}")
def r_case(request):
    """A series with what R made of it."""
    return request.param
