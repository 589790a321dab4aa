"""Mark a folder's summary and report as out of date before any table behind them is replaced.

The jobs do this themselves, so the mark is there however a run ends, and whichever workflow ran it.
"""

import json
from pathlib import Path

from cepstra.pipeline.layout import PAGE, SECTION, STUDIES, SUMMARY, TOP
from cepstra.storage.atomic import write_text
from cepstra.storage.delivery import Delivery
from cepstra.storage.tables import strict_json

MARKER = "OUT_OF_DATE.txt"
_NOTICE = (
    "A later run has replaced some of the tables, and has not finished. Until it does, the "
    "findings, the figures and the other tables may belong to earlier data or settings."
)
_BANNER = f'<main>\n<p class="error"><b>Out of date.</b> {_NOTICE}</p>'


def mark(out: Path, folder: str, job: str) -> None:
    if folder == TOP or not (out / folder / SUMMARY).exists():
        return
    last_job = "report" if folder == STUDIES else SECTION
    page_folder = STUDIES if folder == STUDIES else TOP
    if job != "report":
        Delivery(out, f"{page_folder}/report").amend(str(Path(page_folder, PAGE)), _with_banner)
    if job != last_job:
        Delivery(out, f"{folder}/{last_job}").amend(f"{folder}/{SUMMARY}", _flagged)
        write_text(out, Path(folder, MARKER), f"Out of date. {_NOTICE}\n")


def unmark(out: Path, folder: str) -> None:
    (out / folder / MARKER).unlink(missing_ok=True)


def _with_banner(page: str) -> str:
    return page if _BANNER in page else page.replace("<main>", _BANNER, 1)


def _flagged(summary: str) -> str:
    return strict_json({"out_of_date": True} | json.loads(summary))
