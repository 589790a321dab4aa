"""From Snakemake's output to one message for each thing that failed in this run."""

import re
import shutil
from dataclasses import dataclass
from pathlib import Path

from cepstra.pipeline.logs import MORE_MEMORY, failure_in, succeeded, text_of

_FAILED_JOB = re.compile(
    r"Error in rule (?P<rule>\S+):\n(?P<details>.*?)^ +jobid: (?P<number>\d+)\n"
    r".*?^ +log: (?P<logs>[^\n]*) \(check log",
    re.S | re.M,
)
_STATE = re.compile(r"SLURM status is: '(\w+)")
_REJECTED = re.compile(
    r"The error message was '(.*?)'\.\n|Job submission failed with exception: (.*?)For further",
    re.S,
)
_OVER_MEMORY = re.compile(r"OUT_OF_MEMORY|oom[-_ ]kill|out of memory|exceeded.*memory", re.I)
_OVER_TIME = re.compile(r"TIMEOUT|DUE TO TIME LIMIT")
_NEARLY_FULL = 2_000_000
_LINES_SHOWN = 12


@dataclass(frozen=True)
class Failure:
    """`folder` is None if Snakemake stopped for a reason that is no job's."""

    message: str
    folder: str | None = None


def failures_of(out: Path, output: str, own_log: Path) -> list[Failure]:
    full = "No space left" in output or "quota exceeded" in output
    if full or shutil.disk_usage(out).free < _NEARLY_FULL:
        return [
            Failure(f"{out}: The disk is full. Free some space, then run the same command again.")
        ]
    # Of a job that was retried, the last attempt counts.
    attempts = {job["logs"].split(", ")[0]: job for job in _FAILED_JOB.finditer(output)}
    causes: dict[tuple[str, str], Path] = {}
    for name, job in attempts.items():
        log, number = out / name, job["number"]
        if f"Finished jobid: {number} " not in output:
            others = [out / other for other in job["logs"].split(", ")[1:]]
            cause = _scheduler_cause(job["details"], others) or failure_in(log)
            cause = cause or _last_resort(job["rule"], job["details"])
            cause = cause.replace("--set-resources RULE:", f"--set-resources {job['rule']}:")
            shown = next(
                (one for one in (log, *others) if text_of(one) and not succeeded(one)), own_log
            )
            causes.setdefault((cause, str(Path(name).parent.parent)), shown)
    if not causes:
        ending = "".join(f"\n  {line}" for line in output.splitlines()[-_LINES_SHOWN:])
        return [Failure(f"Snakemake stopped. Its log, {own_log}, ends:{ending}")]
    first_logs = {cause: log for (cause, _), log in reversed(causes.items())}
    return [Failure(f"{cause}\n  (log: {first_logs[cause]})", folder) for cause, folder in causes]


def _scheduler_cause(details: str, logs: list[Path]) -> str | None:
    if rejected := _REJECTED.search(details):
        reason = " ".join((rejected[1] or rejected[2]).split()).rstrip(".")
        return (
            f"Slurm did not accept the job: {reason}. Name a valid account and partition, as in "
            "`-- --default-resources slurm_account=lab slurm_partition=short`, and keep to their "
            "limits."
        )
    # Only what Slurm itself wrote counts: its log also repeats the job's settings and names.
    own = (line for log in logs for line in text_of(log).splitlines() if "slurmstepd" in line[:40])
    said = "\n".join([*_STATE.findall(details), *own])
    if _OVER_MEMORY.search(said):
        return f"Slurm ended the job because it ran out of memory. {MORE_MEMORY}"
    if _OVER_TIME.search(said):
        return (
            "Slurm ended the job at its time limit. Add `-- --retries 2`, which doubles the time "
            "of each retry, or `-- --set-resources RULE:runtime=240`."
        )
    return None


def _last_resort(rule: str, details: str) -> str:
    state = _STATE.search(details)
    ended = f"Slurm ended the {rule} job as {state[1]}" if state else f"The {rule} job was stopped"
    return f"{ended} before it could say why. The same command goes on from here."
