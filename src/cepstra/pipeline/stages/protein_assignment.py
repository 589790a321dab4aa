"""Assign proteins to the groups of an earlier run."""

import zipfile
from pathlib import Path

import numpy as np

from cepstra.cluster.assessment.scores import agreement
from cepstra.cluster.proteins.stored import StoredGroups
from cepstra.distance.alignment import coded
from cepstra.errors import CepstraError
from cepstra.pipeline.job.task import Task
from cepstra.pipeline.layout import PROTEIN_GROUPS
from cepstra.pipeline.stages.cluster_tables import Result, add_confusion, agreement_scores
from cepstra.pipeline.stages.common import headline_series
from cepstra.pipeline.stages.protein_records import Records
from cepstra.pipeline.stages.proteins import logo_view
from cepstra.storage import require_known_format
from cepstra.storage.tables import to_rows


def assigned_result(task: Task) -> Result:
    path = Path(task.settings["groups_from"])
    if task.settings["k"] != "auto" or "inside" in task.settings:
        raise CepstraError(
            "cluster.groups_from fixes the groups, so k and inside do not apply.",
            "Remove them. To look inside a cluster, run its file in fasta/.",
        )
    stored, series = load_groups(path), headline_series(task)
    records, k = Records.stored(task, series.names), len(stored.traits)
    # From the whole records, so that the window is the earlier run's, whatever this one's is.
    width = stored.classifier.frame.reach
    windows = [residues[:width] for residues in records.residues]
    letters = np.frombuffer("".join(windows).encode("ascii"), dtype=np.uint8)
    placed = stored.classifier.assign(coded(letters, np.cumsum([0, *map(len, windows)])))
    clusters, confidence, outliers = placed.clusters, placed.confidence, placed.outliers
    sureness = {"confidence": confidence, "outlier": outliers}
    task.add_table("clusters", {"series": series.names, "cluster": clusters} | sureness)
    records.add_to_clusters(task)
    sizes, sure, strange = (
        np.bincount(clusters, values, k + 1)[1:] for values in (None, confidence, outliers)
    )
    summary = {
        "cluster": np.arange(1, k + 1),
        "size": sizes,
        "confidence": np.divide(sure, sizes, np.full(k, np.nan), where=sizes > 0),
        "outliers": strange.astype(np.int64),
        "motif": [logo.consensus for logo in stored.logos],
        "background": stored.classifier.silent,
        "trait": stored.traits,
    }
    task.add_table("cluster_summary", summary)
    labels = series.labels or ()
    scored = agreement(labels, clusters, task.settings["seed"]) if any(labels) else None
    if scored:
        add_confusion(task, scored)
    row = {"method": "assigned", "distance": None, "linkage": None, "k": k}
    verdicts = {
        "sizes": sizes,
        "outliers": int(outliers.sum()),
        "groups": to_rows(
            {name: summary[name] for name in ("cluster", "size", "motif", "background")}
        ),
        "ends": stored.classifier.frame.ends,
        "notes": [],
    }
    drawn = [logo_view(i + 1, int(sizes[i]), logo) for i, logo in enumerate(stored.logos)]
    row |= agreement_scores(scored)
    return Result(row, series.names, clusters, verdicts, {"portraits": drawn})


def load_groups(path: Path) -> StoredGroups:
    try:
        with zipfile.ZipFile(path), np.load(path, allow_pickle=False) as archive:
            require_known_format({"format_version": int(archive["format_version"])}, path)
            return StoredGroups.from_arrays(dict(archive))
    except CepstraError:
        raise
    except (zipfile.BadZipFile, KeyError, ValueError, TypeError, EOFError):
        raise CepstraError(
            "This is not a file of protein groups, or it is damaged.",
            f"Name the {PROTEIN_GROUPS}.npz in the folder of an earlier run's dataset.",
            file=path,
        ) from None
