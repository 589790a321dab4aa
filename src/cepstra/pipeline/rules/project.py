"""A config as the rules see it: the datasets by folder, their settings, and the steps so far."""

import json
import re
from collections.abc import Iterable, Iterator
from difflib import get_close_matches
from functools import cached_property
from pathlib import Path
from typing import Any, Protocol

from cepstra.errors import CepstraError
from cepstra.paths import snakefile
from cepstra.pipeline.config import Config, announced_example, load_config
from cepstra.pipeline.layout import PAGE, STUDIES, dataset_folders, study_names
from cepstra.pipeline.sources import with_sources
from cepstra.settings.schema import analyses, load_schema, with_defaults

SNAKEMAKE_SYNTAX = re.compile(r"[{}<>\n]")
"""What Snakemake reads in a path as wildcards and path variables."""

_FASTA = re.compile(r"\.(fasta|faa|fa|fas|pep)(\.(gz|xz|bz2))?$", re.I)

# How near to one of our keys another workflow's key may be before it counts as a misspelling.
_MISSPELT = 0.9


class DeclaredStep(Protocol):
    """What the project needs to know of a step that each dataset may have."""

    declared: list[str]

    def runs_for(self, folder: str) -> bool: ...

    def handed_on_by(self, jobs: list[dict[str, Any]]) -> list[str]: ...


class Project:
    def __init__(self, workflow: Any, config: dict[str, Any]) -> None:
        """Check the config, before any job starts."""
        try:
            self.config = _config_of(workflow, config)
            if SNAKEMAKE_SYNTAX.search(out := self.config["out"].spelled):
                fix = "Choose another `out`, or use `cepstra run`."
                raise CepstraError("Snakemake cannot name files under {, }, < or >.", fix, file=out)
            self.studies  # noqa: B018 (a bad spec is a mistake in the config too)
        except CepstraError as error:
            from snakemake.exceptions import WorkflowError

            raise WorkflowError(str(error)) from None
        self.workflow, self.seed = workflow, self.config["seed"]
        self.out = Path(self.config["out"])
        given = self.config["datasets"]
        self.titles = dict(zip(dataset_folders(given), given, strict=True))
        self.datasets: dict[str, Config] = {f: given[title] for f, title in self.titles.items()}
        self.steps: list[DeclaredStep] = []

    def path(self, name: Path | str) -> str:
        """A name in the results folder, as Snakemake knows it."""
        return str(Path(self.config["out"].spelled, name))

    @property
    def shown_config(self) -> Config:
        """The config as the report prints it. Projects move, so files go without their folders."""
        shown = {key: self.config[key] for key in ("format_version", "seed", "datasets")}
        return with_sources(shown, lambda source: Path(source).name)

    @cached_property
    def studies(self) -> dict[str, Any]:
        """Each study's spec, and the chunks that share its replications."""
        if not (specs := self.config.get("studies")):
            return {}
        from cepstra.studies.spec import load_study, plan_chunks

        loaded = (load_study(Path(spec), self.config.get("replications")) for spec in specs)
        return {
            name: {"spec": study, "chunks": plan_chunks(study, self.config.get("chunks"))}
            for name, study in zip(study_names(specs), loaded, strict=True)
        }

    def section(self, folder: str, analysis: str) -> Config | None:
        """An analysis' settings with their defaults, or None where it does not run.

        One that the user did not name is `optional`: it is skipped if the data does not allow it.
        """
        dataset, facts = self.datasets[folder], analyses()[analysis]
        given = dataset.get(analysis)
        settings = given if isinstance(given, dict) else {}
        if given is False or (given is None and not facts["unasked"]):
            return None
        if self._is_unsuited(folder, analysis):
            return None
        return with_defaults(settings, load_schema(analysis)) | {"optional": _is_optional(given)}

    def _is_unsuited(self, folder: str, analysis: str) -> bool:
        """Whether the files' names already rule out an analysis that would run unasked."""
        dataset, facts = self.datasets[folder], analyses()[analysis]
        unasked = facts["unasked"] and _is_optional(dataset.get(analysis))
        return unasked and not _possible_kinds(dataset) & set(facts["takes"])

    def reading(self, folder: str) -> Config:
        """A dataset's own keys, without its analyses."""
        dataset = self.datasets[folder]
        return {key: dataset[key] for key in dataset if key not in {*analyses(), "note"}}

    def reporting(self, folder: str) -> Config:
        return {
            "title": self.titles[folder],
            "note": self.datasets[folder].get("note", ""),
            "analyses": [name for name in analyses() if self.section(folder, name)],
            "unsuited": [name for name in analyses() if self._is_unsuited(folder, name)],
        }

    def smoothing(self, folder: str) -> Config:
        """The tests and the distances share the periodograms' smoothing."""
        return {"smooth": (self.section(folder, "spectrum") or {}).get("smooth", 0)}

    def targets(self, _wildcards: object) -> Iterator[str]:
        """Every result, so that a deleted one is made again."""
        for step in self.steps:
            for folder in filter(step.runs_for, self.datasets):
                yield from (pattern.replace("{dataset}", folder) for pattern in step.declared)
        if self.datasets:
            yield self.path(PAGE)
        if self.studies:
            names = [PAGE, "summary.json", *(f"{name}.tsv" for name in self.studies)]
            yield from (self.path(f"{STUDIES}/{name}") for name in names)


def one_of(names: Iterable[str]) -> str:
    """A wildcard constraint, so that our rules claim no file of the user's own rules."""
    return "|".join(map(re.escape, names)) or "(?!)"


def _is_optional(section: Config | bool | None) -> bool:
    return section.get("optional", False) if isinstance(section, dict) else section is None


def _possible_kinds(dataset: Config) -> set[str]:
    """From the names alone, since the files may be still to be made."""
    if "matrix" in dataset:
        return {"matrix"}
    if all(_FASTA.search(file) for file in dataset["files"]):
        return {"sequences"}
    return {"sequences", "table"}


def _config_of(workflow: Any, config: dict[str, Any]) -> Config:
    """Cepstra's config from Snakemake's, whichever way the user gave it."""
    imported = Path(workflow.main_snakefile).resolve() != Path(snakefile())
    if imported and config:
        return load_config(overrides=_own_keys(config), imported=True)
    # Read as files, errors have line numbers, and paths are relative to the file.
    files = [Path(file) for file in workflow.config_settings.configfiles]
    overrides = dict(workflow.config_settings.config or {})
    if not files and Path("config.yaml").is_file():
        files = [Path("config.yaml")]
    if not files and not overrides.keys() & {"datasets", "studies"}:
        if imported:
            raise CepstraError(
                "Cepstra's workflow was imported without a config.",
                'Give the module `config: {"datasets": {"name": {"files": ["a.csv"]}}}`.',
            )
        files = [announced_example()]
    return load_config(*files, overrides=overrides, imported=imported)


def _own_keys(config: dict[str, Any]) -> Config:
    """The importing workflow may keep keys of its own in the same config."""
    known = list(load_schema("config")["properties"])
    own = {k: v for k, v in config.items() if get_close_matches(str(k), known, 1, _MISSPELT)}
    return json.loads(json.dumps(own, default=str))  # Paths and dates become text.
