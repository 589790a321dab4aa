"""The headline clustering of proteins, with an account of each group."""

from collections.abc import Iterator
from dataclasses import asdict
from typing import cast

import numpy as np

from cepstra.cluster.groups import find_groups
from cepstra.cluster.proteins.keywords import keywords_of
from cepstra.cluster.proteins.logos import Logo
from cepstra.cluster.proteins.model import ProteinGroups
from cepstra.cluster.proteins.stored import StoredGroups
from cepstra.core.results import Note
from cepstra.distance.alignment import AMINO_ACIDS
from cepstra.errors import CepstraError
from cepstra.io.options import as_list
from cepstra.pipeline.job.task import Task
from cepstra.pipeline.layout import PROTEIN_GROUPS
from cepstra.pipeline.stages.cluster_tables import Result, Row, result_of_groups
from cepstra.pipeline.stages.cluster_trees import tree_results
from cepstra.pipeline.stages.common import headline_series, notes_as_json
from cepstra.pipeline.stages.protein_records import Records
from cepstra.storage.tables import from_rows, to_rows

_WORDS_IN_A_CELL = 5


def protein_results(task: Task) -> Iterator[Result]:
    series, results = headline_series(task), []
    for number, k in enumerate(dict.fromkeys(as_list(task.settings["k"])), 1):
        found = cast(ProteinGroups, find_groups(series, k, task.settings["seed"]))
        results.append(result_of_groups(task, found, series.labels, number))
        if number == 1:
            _describe(task, results[0], found)
    yield from results
    try:
        yield from tree_results(task, headline=False)
    except CepstraError as error:
        if task.summary_of("distances")["named"]:
            raise
        note = Note("no_cepstral_tree", f"The cepstral tree was left out. {error.cause}")
        results[0].verdicts["notes"] += notes_as_json([note])


def _describe(task: Task, result: Result, found: ProteinGroups) -> None:
    records = Records.stored(task, found.names)
    records.add_to_clusters(task)
    tables: dict[str, list[Row]] = {}
    groups = _accounts(found, records, "", tables)
    _add_to_summary(task, groups)
    result.view["portraits"] = _drawn(found, "")
    result.verdicts["notes"] += task.summary_of("distances")["notes"]
    model = {"ends": found.classifier.frame.ends, "clouds": bool(found.classifier.landmarks)}
    result.verdicts.update(model, groups=groups, inside={})
    if "inside" in task.settings:
        _look_inside(task, result, found, records, tables)
    for name, rows in tables.items():
        task.add_table(name, from_rows(rows))
    logos = [portrait.logo for portrait in found.portraits]
    task.add_arrays(PROTEIN_GROUPS, StoredGroups(found.classifier, logos, found.traits).arrays())


def _look_inside(
    task: Task, result: Result, found: ProteinGroups, records: Records, tables: dict[str, list[Row]]
) -> None:
    """Subgroups are named as "2a", which unlike 2.1 no spreadsheet takes for a number."""
    subclusters, confidence = (
        np.full(len(found.names), "", object),
        np.full(len(found.names), np.nan),
    )
    for cluster in dict.fromkeys(as_list(task.settings["inside"])):
        try:
            inner = found.inside(cluster, task.settings["inside_k"], task.settings["seed"])
        except CepstraError as error:
            text = f"cluster.inside: {cluster} was passed over. {error.cause} {error.fix}"
            result.verdicts["notes"] += notes_as_json([Note("not_inside", text, warning=True)])
            continue
        members = np.flatnonzero(found.clusters == cluster)
        accounts = _accounts(inner, records.select(members), str(cluster), tables)
        subclusters[members] = np.array([one["cluster"] for one in accounts])[inner.clusters - 1]
        confidence[members] = inner.confidence
        result.verdicts["inside"][str(cluster)] = accounts
        result.verdicts["notes"] += notes_as_json(
            Note(one.code, f"Inside cluster {cluster}: {one.text}", one.warning)
            for one in inner.notes
        )
        result.view.setdefault("inside", []).extend(_drawn(inner, str(cluster)))
        tables.setdefault("subclusters", []).extend(
            {key: value for key, value in one.items() if key != "mark"} for one in accounts
        )
    columns = {"subcluster": subclusters, "subcluster_confidence": confidence}
    task.add_table("clusters", {**task.tables["clusters"], **columns})
    records.add_fasta(task, subclusters.tolist())


def _name(group: int, parent: str) -> int | str:
    if not parent:
        return group + 1
    letters = "abcdefghijklmnopqrstuvwxyz"
    return parent + letters[group % len(letters)] * (1 + group // len(letters))


def _drawn(found: ProteinGroups, parent: str) -> list[Row]:
    return [
        logo_view(_name(group, parent), int(size), portrait.logo) | asdict(portrait.course)
        for group, (portrait, size) in enumerate(zip(found.portraits, found.sizes, strict=True))
    ]


def logo_view(cluster: int | str, size: int, logo: Logo) -> Row:
    shown = {"bits": logo.bits, "positions": logo.positions, "motif": logo.consensus}
    return {"cluster": cluster, "size": size} | shown


def _accounts(
    found: ProteinGroups, records: Records, parent: str, tables: dict[str, list[Row]]
) -> list[Row]:
    """A row for each group. Its logo, stretches, members and words are added to `tables`."""
    keywords, accounts = keywords_of(records.headers, found.clusters), []
    for group, portrait in enumerate(found.portraits):
        own, logo, course = {"cluster": _name(group, parent)}, portrait.logo, portrait.course
        words = [asdict(one) | own for one in keywords if one.cluster == group + 1]
        typical = records.select(found.typical[group])
        members = {"series": typical.names, **typical.columns(), "sequence": typical.residues}
        logo_columns = dict(zip(AMINO_ACIDS, logo.shares.T, strict=True))
        courses = {name: getattr(course, name) for name in ("hydropathy", "low", "high", "charge")}
        added = {
            "typical_members": to_rows(members),
            "cluster_words": words,
            "stretches": [asdict(stretch) for stretch in course.stretches],
            "logos": to_rows({"position": logo.positions, "bits": logo.bits.sum(1)} | logo_columns),
            "hydropathy": to_rows({"position": range(1, len(course.charge) + 1)} | courses),
        }
        for name, rows in added.items():
            tables.setdefault(name, []).extend(own | row for row in rows)
        accounts.append(
            own
            | {
                "size": int(found.sizes[group]),
                "motif": logo.consensus,
                "mark": portrait.mark,
                "background": portrait.background,
                "trait": portrait.trait,
                "words": ", ".join(str(one["word"]) for one in words[:_WORDS_IN_A_CELL]),
            }
        )
    return accounts


def _add_to_summary(task: Task, groups: list[Row]) -> None:
    columns = {name: [one[name] for one in groups] for name in ("motif", "background", "words")}
    task.add_table("cluster_summary", {**task.tables["cluster_summary"], **columns})
