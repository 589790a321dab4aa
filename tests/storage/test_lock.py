"""Two runs keep apart where a file lock reaches one node only."""

import json
import os
import socket
import subprocess
import sys
import threading
import time

import pytest

from cepstra.storage import lock
from cepstra.storage.atomic import scratch_file


@pytest.fixture
def leased(tmp_path, monkeypatch):
    """Lease the folder to a holder that the kernel's lock knows nothing of, then ask for it."""
    monkeypatch.setattr(lock, "EXPIRY_SECONDS", 1.5)
    scratch_file(tmp_path).write_text("draft")

    def ask(host, pid):
        lease = {"host": host, "pid": pid, "since": time.time()}
        (tmp_path / lock.LEASE).write_text(json.dumps(lease))
        second = threading.Thread(target=lock.hold_lock, args=[tmp_path], daemon=True)
        second.start()
        return second

    return ask


def test_a_run_on_another_node_is_waited_for_while_it_renews_its_lease(leased, tmp_path):
    second = leased("another-node", 1)
    for _ in range(25):
        time.sleep(0.1)
        os.utime(tmp_path / lock.LEASE)
    assert second.is_alive()
    second.join(30)
    assert json.loads((tmp_path / lock.LEASE).read_text())["pid"] == os.getpid()
    # Its jobs may have outlived it.
    assert [draft.read_text() for draft in (tmp_path / lock.SCRATCH).iterdir()] == ["draft"]


def test_a_run_on_this_node_is_waited_for_until_it_dies(leased, monkeypatch):
    monkeypatch.setattr(lock, "EXPIRY_SECONDS", 600)
    with subprocess.Popen([sys.executable, "-c", "input()"], stdin=subprocess.PIPE) as first:
        second = leased(socket.gethostname(), first.pid)
        second.join(0.5)
        assert second.is_alive()
        first.kill()
        second.join(30)
    assert not second.is_alive()
