import os
from pathlib import Path

import pytest

SHARED = Path(__file__).resolve().parents[2] / "shared"


@pytest.fixture(scope="session")
def shared_data():
    """The folder of other people's files, which lies beside the checkout."""
    data = SHARED / "data"
    if not data.is_dir():
        if os.environ.get("CEPSTRA_REQUIRE_ALL"):
            pytest.fail(f"{data} is missing")
        pytest.skip("needs the real files in ../shared/data, which are not distributed")
    return data
