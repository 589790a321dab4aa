"""Gather a study's chunks into its table."""

from cepstra.pipeline.job.task import Outcome, Task
from cepstra.storage.tables import from_rows
from cepstra.studies.caiado import conclusions
from cepstra.studies.cells import agreement, quantile_pairs, tabulate
from cepstra.studies.engine import joined


def tabulate_study(task: Task) -> Outcome:
    study, name = task.settings["study"], task.settings["name"]
    draws = joined(task.load(chunk, "draws") for chunk in task.job.after)
    cells = tabulate(study, draws)
    task.add_table(name, from_rows(cells))
    counts = agreement(cells)
    findings = [
        _verdict(counts, {cell["replications"] for cell in cells} - {None}, "published" in study)
    ]
    view = {"cells": cells, "curves": study.get("curves")}
    if study.get("qq"):
        view["qq"] = [quantile_pairs(one) for one in draws if one.degrees is not None]
    if "conclusions" in study:
        view["conclusions"] = checked = conclusions(cells)
        task.add_table(f"{name}.conclusions", from_rows(checked))
        findings += (
            f"{'Holds' if c['holds'] else 'Does not hold'}: {c['conclusion']}" for c in checked
        )
    summary = {"name": name, "title": f"{name}: {study['title']}", "findings": findings}
    return Outcome(None, summary | counts | {"replications": study["replications"]}, view=view)


def _verdict(counts: dict[str, int], replications: set[int], published: bool) -> str:
    effort = f" at {' or '.join(f'{n:,}' for n in sorted(replications))} replications" * bool(
        replications
    )
    if not counts["judged"]:
        return f"{counts['cells']:,} cells{effort}."
    standard = "agree with the published figures" if published else "meet their target"
    text = f"{counts['agree']:,} of {counts['judged']:,} cells {standard}{effort}"
    if counts["judged_without_expected"] < counts["judged"]:
        text += (
            f", and {counts['agree_without_expected']:,} of the "
            f"{counts['judged_without_expected']:,} "
            "where no difference was known beforehand"
        )
    return text + "."
