import os
from pathlib import Path

import pytest

SHARED = Path(__file__).resolve().parents[2] / "shared"

# Test workers run side by side, so threaded linear algebra would only compete.
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")


@pytest.fixture(scope="session")
def lacking():
    """Skip for want of something, except in CI, which installs all that it can."""
    return pytest.fail if os.environ.get("CEPSTRA_REQUIRE_ALL") else pytest.skip


@pytest.fixture(scope="session")
def shared_data(lacking):
    """The folder of other people's files, which lies beside the checkout for those who have it."""
    if not (SHARED / "data").is_dir():
        missing = lacking if SHARED.exists() else pytest.skip
        missing("needs the real files in ../shared/data, which are not distributed")
    return SHARED / "data"


def pytest_make_parametrize_id(val):
    """Compressed bytes hold a time stamp, and every worker must collect the same test names."""
    return "bytes" if isinstance(val, bytes) else None
