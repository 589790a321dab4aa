"""A job's log, and the message that a failed job leaves in it."""

from pathlib import Path

from cepstra.errors import CepstraError
from cepstra.pipeline.layout import WORK

HEADING = "Cepstra job"
ERROR_MARK = "error: "
DONE_MARK = "Done in "
STATUS_MARK = "exit status: "

MORE_MEMORY = (
    "On a cluster, add `-- --retries 2`, which doubles the memory and the time of each retry, or "
    "`-- --set-resources RULE:mem_mb=32000`. Elsewhere, use fewer series or a larger machine."
)
_KILLED = "137"  # 128 + SIGKILL, which is how the kernel and Slurm end a job over its memory.
_CLAIM = "logs.claimed"


def clear_logs(out: Path, logs: list[Path]) -> None:
    """Remove the old failures of jobs that are about to run, so that none can pass for new.

    Snakemake would replace them unasked, so in a folder that is new to us each must be ours.
    """
    claims = {log: out / WORK / log.parent.parent / _CLAIM for log in logs}
    for log, claim in claims.items():
        if not claim.exists() and _is_foreign(out / log):
            raise CepstraError(
                "A log goes here, but Cepstra did not write this file.",
                "Move it away, or choose another folder with --out.",
                file=out / log,
            )
    for log, claim in claims.items():
        claim.parent.mkdir(parents=True, exist_ok=True)
        claim.touch()
        if not succeeded(out / log):
            (out / log).unlink(missing_ok=True)


def _is_foreign(log: Path) -> bool:
    """A job that was rejected or killed leaves an empty log."""
    text = text_of(log)
    return bool(text) and not text.startswith((HEADING, ERROR_MARK, STATUS_MARK))


def failure_in(log: Path) -> str | None:
    """What a failed job said of itself, or what its exit status shows."""
    text, _, status = f"\n{text_of(log)}".partition(f"\n{STATUS_MARK}")
    _, marked, message = text.rpartition(f"\n{ERROR_MARK}")
    if marked:
        return message.strip()
    if status.strip() == _KILLED:
        return f"The job was killed, most likely because it ran out of memory. {MORE_MEMORY}"
    if status:
        last = text.strip().rpartition("\n")[2]
        return f"The job ended with status {status.strip()}. Its log ends: {last}"
    return None


def succeeded(log: Path) -> bool:
    return text_of(log).rstrip().rpartition("\n")[2].startswith(DONE_MARK)


def text_of(log: Path) -> str:
    try:
        return log.read_text(encoding="utf-8", errors="replace")
    except OSError:
        return ""
