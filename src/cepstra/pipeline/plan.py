"""Turn a config into jobs. Each job gets only its own settings, so that little has to rerun."""

import math
import re
from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import Any

from cepstra.errors import CepstraError
from cepstra.io.options import as_list
from cepstra.pipeline.config import Config
from cepstra.pipeline.jobs import ONE_SERIES, WORK, Job
from cepstra.settings.schema import load_schema, with_defaults

STUDIES = "studies"
_RESERVED = {STUDIES, "logs", "report.html", "config.yaml"}
_DISTANCE_KEYS = ("distance", "order", "options", "export")
_MOST_THREADS = 16


class Plan:
    def __init__(self, config: Config) -> None:
        self.out = Path(config["out"])
        jobs: list[Job] = []
        folders = folder_names(config["datasets"], _RESERVED)
        for folder, (title, dataset) in zip(folders, config["datasets"].items(), strict=True):
            jobs += _dataset_jobs(folder, title, dataset, config["seed"])
        self.sections = [job for job in jobs if job.script == "report_section"]
        if self.sections:
            jobs.append(Job("report", ".", "report", {"config": _shown(config)}, (*self.sections,)))
        if config.get("studies"):
            jobs += _study_jobs(config)
        self.jobs = {(job.folder, job.name): job for job in jobs}

    def discard_stale(self) -> None:
        """Drop the records of jobs that must rerun, even if Snakemake's own records are lost."""
        for job in self.jobs.values():
            if not job.is_current(self.out):
                (self.out / job.record).unlink(missing_ok=True)

    def refuse_foreign_logs(self) -> None:
        for job in self.jobs.values():
            if job.has_foreign_log(self.out):
                raise CepstraError(
                    "A log goes here, but Cepstra did not write this file.",
                    "Move it away, or choose another folder with --out.",
                    file=self.out / job.log,
                )
        for job in self.jobs.values():
            (self.out / WORK / job.folder).mkdir(parents=True, exist_ok=True)

    def failures(self) -> dict[Job, str]:
        messages = ((job, job.failure(self.out)) for job in self.jobs.values())
        return {job: message for job, message in messages if message}


def folder_names(titles: Iterable[str], reserved: Iterable[str] = ()) -> list[str]:
    """Names that are safe as folders and distinct on file systems that ignore case."""
    taken, names = set(reserved), []
    for title in titles:
        stem = re.sub(r"[^\w.+ -]+", "_", title)[:60].lstrip(".- ").rstrip(". ") or "unnamed"
        name, copy = stem, 1
        while name.casefold() in taken:
            copy += 1
            name = f"{stem}_{copy}"
        taken.add(name.casefold())
        names.append(name)
    return names


def _shown(config: Config) -> Config:
    return {"seed": config["seed"], "datasets": config["datasets"]}


def _section(dataset: Config, name: str) -> dict[str, Any] | None:
    """A section's settings. One that the user did not write may be skipped where it cannot run."""
    given = dataset.get(name)
    if given is False:
        return None
    settings = with_defaults(given if isinstance(given, dict) else {}, load_schema(name))
    return settings | {"required": given is not None}


def _dataset_jobs(folder: str, title: str, dataset: Config, seed: int) -> list[Job]:
    sources = tuple(_sources(dataset))
    megabytes = sum(_unpacked_size(Path(source)) for source in sources) / 1e6
    jobs: list[Job] = []

    def add(name: str, settings: Config, *after: Job, cost: float = 1, **more: Any) -> Job:
        # Generous estimates, not fits. `cost` is the stage's need relative to reading.
        memory_mb = math.ceil(1000 + 60 * cost * megabytes)
        minutes = math.ceil(cost * (5 + megabytes / 4))
        jobs.append(
            Job(name, folder, name, settings, after, memory_mb=memory_mb, minutes=minutes, **more)
        )
        return jobs[-1]

    spectrum, compare, cluster, trends = (
        _section(dataset, name) for name in ("spectrum", "compare", "cluster", "trends")
    )
    reading: Config = {
        key: dataset[key]
        for key in ("files", "matrix", "labels", "read", "prepare", "encode")
        if key in dataset
    }
    by_itself = any(section and section["required"] for section in (spectrum, trends))
    read = add("read", reading, sources=sources, permits=(ONE_SERIES,) if by_itself else ())
    smoothing = {"smooth": (spectrum or {}).get("smooth", 0)}
    if "files" in dataset:
        if spectrum:
            add("spectrum", spectrum, read)
        if compare:
            add("compare", compare | smoothing | {"seed": seed}, read, cost=2)
        if trends:
            regressors = (trends["regressors"],) if "regressors" in trends else ()
            add("trends", trends | {"seed": seed}, read, cost=2, sources=regressors)
    if cluster:
        measuring = {key: cluster[key] for key in _DISTANCE_KEYS if key in cluster} | smoothing
        measuring["required"] = False  # The cluster job reports it, so that asking reruns less.
        threads = min(_MOST_THREADS, 1 + int(2 * megabytes))
        distances = add("distances", measuring, read, cost=2, threads=threads)
        grouping = {key: value for key, value in cluster.items() if key not in _DISTANCE_KEYS}
        add("cluster", grouping | {"seed": seed}, read, distances, cost=2, threads=threads)
    if "draws" in dataset and (draws := _section(dataset, "draws")):
        add("draws", draws | smoothing | {"seed": seed}, read, cost=6)
    add("report_section", {"title": title, "note": dataset.get("note", "")}, *jobs)
    return jobs


def _sources(dataset: Config) -> Iterator[str]:
    yield from dataset.get("files", ())
    yield from (dataset[key] for key in ("labels", "matrix") if isinstance(dataset.get(key), str))
    if isinstance(labels := dataset.get("labels"), dict) and "file" in labels:
        yield labels["file"]
    scales = as_list(dataset.get("encode", {}).get("scale", []))
    yield from (scale for scale in scales if Path(scale).is_absolute())


def _unpacked_size(path: Path) -> int:
    return path.stat().st_size * (5 if path.suffix.lower() in (".gz", ".xlsx") else 1)


def _study_jobs(config: Config) -> Iterator[Job]:
    from cepstra.studies.chunks import plan_chunks
    from cepstra.studies.spec import load_study

    paths = [Path(path) for path in dict.fromkeys(config["studies"])]
    tables = []
    for name, path in zip(folder_names((p.stem for p in paths), ["report"]), paths, strict=True):
        study = load_study(path, config.get("replications"))
        chunks = [
            Job(
                "study_chunk",
                STUDIES,
                f"{name}.chunk{number}",
                {"file": study["file"], "seed": config["seed"], "shares": chunk.shares},
                memory_mb=chunk.memory_mb,
                minutes=chunk.minutes,
            )
            for number, chunk in enumerate(plan_chunks(study, config.get("chunks")))
        ]
        published = (study["published"],) if "published" in study else ()
        settings = {"name": name, "study": {k: v for k, v in study.items() if k != "scenarios"}}
        tables.append(Job("study_table", STUDIES, f"{name}.table", settings, (*chunks,), published))
        yield from chunks
    yield from tables
    yield Job("study_report", STUDIES, "report", {"seed": config["seed"]}, (*tables,))
