"""Describe the groups of proteins and store their model, or assign proteins by a stored one."""

import zipfile
from collections import defaultdict
from dataclasses import asdict, fields, replace
from pathlib import Path
from typing import cast

import numpy as np

from cepstra.cluster.groups import Groups
from cepstra.cluster.proteins.classifier import StoredGroups
from cepstra.cluster.proteins.description import keywords_of
from cepstra.cluster.proteins.model import ProteinGroups
from cepstra.cluster.scores import Agreement, agreement
from cepstra.cluster.sweep import (
    AssignedProteins,
    DescribedCluster,
    FoundGroups,
    ProteinCluster,
    Signals,
)
from cepstra.core.arrays import offsets_of
from cepstra.core.results import Note
from cepstra.distance.alignment import AMINO_ACIDS, coded
from cepstra.errors import CepstraError
from cepstra.io.options import as_list
from cepstra.pipeline.job.task import Task
from cepstra.pipeline.layout import PROTEIN_GROUPS
from cepstra.pipeline.stages.cluster_tables import add_confusion, protein_row
from cepstra.pipeline.stages.common import headline_series
from cepstra.pipeline.stages.protein_records import ProteinSequences
from cepstra.storage import require_known_format
from cepstra.storage.tables import from_rows, to_rows

_WORDS_IN_A_CELL = 5

_Tables = defaultdict[str, list[dict[str, object]]]
"""The rows of each table, to which every cluster and subgroup adds its own."""


def with_signals(task: Task, headline: FoundGroups) -> tuple[FoundGroups, list[Note]]:
    """The headline with an account of each group, and the notes from looking inside some.

    It comes back without the classifier and the sequences, which the report has no use for.
    """
    found, tables = cast(ProteinGroups, headline.groups), _Tables(list)
    records, classifier = ProteinSequences.stored(task, found.names), found.classifier
    records.add_to_clusters(task)
    clusters = _described(found, records, tables)
    rows = from_rows(map(protein_row, clusters))
    columns = {name: rows[name] for name in ("motif", "background", "words")}
    task.add_table("cluster_summary", {**task.tables["cluster_summary"], **columns})
    inside, notes = (
        _look_inside(task, found, records, tables) if "inside" in task.settings else ({}, [])
    )
    for name, own in tables.items():
        task.add_table(name, from_rows(own))
    logos = [portrait.logo for portrait in found.portraits]
    task.add_arrays(PROTEIN_GROUPS, StoredGroups(classifier, logos, found.traits).arrays())
    signals = Signals(clusters, inside, classifier.window.ends, bool(classifier.landmarks))
    groups = Groups(**{field.name: getattr(found, field.name) for field in fields(Groups)})
    return replace(headline, groups=groups, signals=signals), notes


def _look_inside(
    task: Task, found: ProteinGroups, records: ProteinSequences, tables: _Tables
) -> tuple[dict[int, tuple[DescribedCluster, ...]], list[Note]]:
    subclusters = np.full(len(found.names), "", object)
    confidence = np.full(len(found.names), np.nan)
    inside, notes = {}, []
    for cluster in dict.fromkeys(as_list(task.settings["inside"])):
        try:
            inner = found.inside(cluster, task.settings["inside_k"], task.settings["seed"])
        except CepstraError as error:
            text = f"cluster.inside: {cluster} was passed over. {error.cause} {error.fix}"
            notes.append(Note("not_inside", text, warning=True))
            continue
        members = np.flatnonzero(found.clusters == cluster)
        inside[cluster] = own = _described(inner, records.select(members), tables, cluster)
        subclusters[members] = np.array([one.name for one in own])[inner.clusters - 1]
        confidence[members] = inner.confidence
        notes += [replace(one, text=f"Inside cluster {cluster}: {one.text}") for one in inner.notes]
        for row in map(protein_row, own):
            del row["mark"]
            tables["subclusters"].append(row)
    columns = {"subcluster": subclusters, "subcluster_confidence": confidence}
    task.add_table("clusters", {**task.tables["clusters"], **columns})
    records.add_fasta(task, subclusters.tolist())
    return inside, notes


def _name(group: int, parent: int | None) -> int | str:
    if parent is None:
        return group + 1
    letters = "abcdefghijklmnopqrstuvwxyz"
    rounds, letter = divmod(group, len(letters))
    return f"{parent}{letters[letter] * (1 + rounds)}"


def _described(
    found: ProteinGroups, records: ProteinSequences, tables: _Tables, parent: int | None = None
) -> tuple[DescribedCluster, ...]:
    """Each group's logo, stretches, typical members and words are also added to `tables`."""
    keywords, clusters = keywords_of(records.headers, found.clusters), []
    for group, portrait in enumerate(found.portraits):
        name, logo, profile = _name(group, parent), portrait.logo, portrait.profile
        enriched = [one for one in keywords if one.cluster == group + 1]
        typical = records.select(found.typical[group])
        members = {"series": typical.names, **typical.columns(), "sequence": typical.residues}
        letters = dict(zip(AMINO_ACIDS, logo.shares.T, strict=True))
        curves = {key: getattr(profile, key) for key in ("hydropathy", "low", "high", "charge")}
        added = {
            "typical_members": to_rows(members),
            "cluster_words": [asdict(one) | {"cluster": name} for one in enriched],
            "stretches": [asdict(stretch) for stretch in profile.stretches],
            "logos": to_rows({"position": logo.positions, "bits": logo.bits.sum(1)} | letters),
            "hydropathy": to_rows({"position": range(1, len(profile.charge) + 1)} | curves),
        }
        for table, rows in added.items():
            tables[table] += ({"cluster": name} | row for row in rows)
        size, words = int(found.sizes[group]), [one.word for one in enriched[:_WORDS_IN_A_CELL]]
        clusters.append(
            DescribedCluster(name, size, logo, portrait.background, portrait, tuple(words))
        )
    return tuple(clusters)


def assign_to_earlier_groups(task: Task) -> tuple[AssignedProteins, Agreement | None]:
    if task.settings["k"] != "auto" or "inside" in task.settings:
        raise CepstraError(
            "cluster.groups_from fixes the groups, so k and inside do not apply.",
            "Remove them. To look inside a cluster, run its file in fasta/.",
        )
    stored, series = _load_groups(Path(task.settings["groups_from"])), headline_series(task)
    records, classifier = ProteinSequences.stored(task, series.names), stored.classifier
    # From the whole records, so that the window is the earlier run's, whatever this one's is.
    windows = [residues[: classifier.window.reach] for residues in records.residues]
    letters = np.frombuffer("".join(windows).encode("ascii"), dtype=np.uint8)
    found = classifier.assign(coded(letters, offsets_of(list(map(len, windows)))))
    certainty = {"confidence": found.confidence, "outlier": found.outliers}
    task.add_table("clusters", {"series": series.names, "cluster": found.clusters} | certainty)
    records.add_to_clusters(task)
    k = len(stored.traits)
    sizes, confidence, outliers = (
        np.bincount(found.clusters, values, k + 1)[1:]
        for values in (None, found.confidence, found.outliers)
    )
    summary = {
        "cluster": np.arange(1, k + 1),
        "size": sizes,
        "confidence": np.divide(confidence, sizes, np.full(k, np.nan), where=sizes > 0),
        "outliers": outliers.astype(np.int64),
        "motif": [logo.consensus for logo in stored.logos],
        "background": classifier.no_signal,
        "trait": stored.traits,
    }
    task.add_table("cluster_summary", summary)
    labels = series.labels or ()
    scored = agreement(labels, found.clusters, task.settings["seed"]) if any(labels) else None
    if scored:
        add_confusion(task, scored)
    clusters = tuple(
        ProteinCluster(group + 1, int(sizes[group]), logo, bool(classifier.no_signal[group]))
        for group, logo in enumerate(stored.logos)
    )
    return AssignedProteins(clusters, int(outliers.sum()), classifier.window.ends), scored


def _load_groups(path: Path) -> StoredGroups:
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
