"""Show how far a run is: one live line on a terminal, and an occasional line elsewhere."""

import re
import shutil
import sys
import threading
import time
from pathlib import Path
from typing import Self

from cepstra.pipeline.logs import succeeded

_STARTED = re.compile(r"\s*log: (.*?\.log)\s*$")
_STEPS = re.compile(r"(\d+) of (\d+) steps")
_SECONDS_BETWEEN_LINES = 5


class Progress:
    def __init__(self, out: Path, *, enabled: bool) -> None:
        self._out = out
        self._live = sys.stderr.isatty()
        self._steps = "starting"
        self._running: dict[str, str] = {}
        self._stopped = threading.Event()
        self._ticker = threading.Thread(target=self._tick, daemon=True) if enabled else None

    def __enter__(self) -> Self:
        if self._ticker:
            self._ticker.start()
        return self

    def __exit__(self, *_: object) -> None:
        self._stopped.set()
        if self._ticker:
            self._ticker.join()
            if self._live:
                sys.stderr.write("\r\033[K")

    def read(self, line: str) -> None:
        """Take in one line of Snakemake's output."""
        if steps := _STEPS.match(line):
            self._steps = f"{steps[1]} of {steps[2]} steps"
            self._running = {
                log: label for log, label in self._running.items() if not succeeded(self._out / log)
            }
        elif started := _STARTED.match(line):
            log = Path(started[1])
            label = f"{log.parent.parent} {log.stem}".removeprefix(". ")
            self._running = self._running | {started[1]: label}

    def _tick(self) -> None:
        begun, shown = time.monotonic(), ""
        while not self._stopped.wait(0.25 if self._live else _SECONDS_BETWEEN_LINES):
            minutes, seconds = divmod(int(time.monotonic() - begun), 60)
            state = ", ".join([self._steps, *list(self._running.values())[:3]])
            line = f"[{minutes}:{seconds:02}] {state}"
            if self._live:
                width = shutil.get_terminal_size().columns - 1
                print(f"\r\033[K{line[:width]}", end="", file=sys.stderr, flush=True)
            elif state != shown:
                print(line, file=sys.stderr, flush=True)
            shown = state
