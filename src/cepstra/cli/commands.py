"""The subcommands. Each takes the parsed arguments and returns the exit status."""

import shutil
import sys
import textwrap
from argparse import Namespace
from collections.abc import Callable
from pathlib import Path

from cepstra.cli import next_step, starter
from cepstra.cli.changes import changed
from cepstra.cli.launch import PassedOn, launch
from cepstra.errors import CepstraError, printable
from cepstra.pipeline.config import Config, announced_example, load_config
from cepstra.pipeline.layout import (
    PAGE,
    PROTEIN_GROUPS,
    SECTION,
    STUDIES,
    dataset_folders,
    record_path,
    study_names,
)
from cepstra.pipeline.records import follows_its_inputs, read_record
from cepstra.settings.document import parse_document
from cepstra.settings.schema import checked, load_schema

_MOST_WARNINGS = 6
_STORED_GROUPS = f"{PROTEIN_GROUPS}.npz"


def run(arguments: Namespace) -> int:
    files = arguments.files
    if len(files) == 1 and starter.is_config(files[0]) and not arguments.configfile:
        arguments.configfile = Path(files.pop())
    if not arguments.files:
        if arguments.inside or arguments.groups_from:
            raise CepstraError(
                "--inside and --groups-from go with files.",
                "With a config, use --set cluster.inside=N or --set cluster.groups_from=FILE.",
            )
        if arguments.labels or arguments.k:
            raise CepstraError(
                "--labels and --k go with files.",
                "With a config, use --set labels=FILE or --set cluster.k=2.",
            )
        path = arguments.configfile or Path("config.yaml")
        if not arguments.configfile and not path.exists():
            path = announced_example()
        config = load_config(path, overrides=_overrides(arguments))
        return _execute(changed(config, arguments), arguments)
    if arguments.configfile:
        raise CepstraError("Give files or --configfile, not both.", "List the files in the config.")
    datasets = starter.datasets_for(arguments.files, arguments.labels, arguments.k)
    if for_proteins := _for_proteins(arguments):
        if len(datasets) > 1:
            raise CepstraError("--inside and --groups-from are for proteins.", "Run tables apart.")
        for dataset in datasets.values():
            dataset["cluster"] = dataset.get("cluster", {}) | for_proteins
    config = load_config(overrides={"datasets": datasets} | _overrides(arguments))
    config = changed(config, arguments)
    return _execute(config, arguments, lambda: starter.save_config(config))


def _for_proteins(arguments: Namespace) -> Config:
    settings: Config = {"inside": arguments.inside} if arguments.inside else {}
    if path := arguments.groups_from:
        stored = sorted({*path.glob(_STORED_GROUPS), *path.glob(f"*/{_STORED_GROUPS}")})
        if path.is_dir() and len(stored) != 1:
            raise CepstraError(
                f"It holds the protein groups of {len(stored) or 'no'} datasets.",
                f"Name the folder of one dataset that has a {_STORED_GROUPS}.",
                file=path,
            )
        settings["groups_from"] = str(stored[0] if stored else path)
    return settings


def reproduce(arguments: Namespace) -> int:
    from cepstra.studies.spec import bundled_studies, load_study, matching_studies

    if arguments.list:
        for name, path in bundled_studies().items():
            print(f"{name:<20}{load_study(path)['title']}")
        return 0
    chosen = {"studies": matching_studies(arguments.studies or ["*"])}
    sizes = {key: value for key in ("replications", "chunks") if (value := vars(arguments)[key])}
    return _execute(load_config(overrides=chosen | sizes | _overrides(arguments)), arguments)


def inspect(arguments: Namespace) -> int:
    from cepstra.cli.inspection import show

    text = (arguments.read or "").strip()
    settings = parse_document(text if text.startswith("{") else f"{{{text}}}")
    show(arguments.files, arguments.json, checked(settings, load_schema("read")))
    return 0


def init(arguments: Namespace) -> int:
    path = starter.write_project(arguments.folder)
    print(f"Wrote {path}, which runs the example as it stands. Edit it, then:")
    print(f"  {starter.command_for(path)}")
    return 0


def _overrides(arguments: Namespace) -> Config:
    out = {"out": str(arguments.out)} if arguments.out else {}
    return out | ({} if arguments.seed is None else {"seed": arguments.seed})


def _execute(config: Config, arguments: Namespace, save: Callable[[], Path] | None = None) -> int:
    out = Path(config["out"])
    passed = PassedOn(arguments.snakemake, out)
    endings = [(folder, SECTION) for folder in dataset_folders(config["datasets"])]
    endings += ((STUDIES, f"{name}.table") for name in study_names(config.get("studies", ())))
    before = {job: read_record(out / record_path(*job)) for job in endings}
    failures = launch(config, passed, arguments)
    failed = {failure.folder for failure in failures}
    told: dict[Path, None] = {}
    for job in endings if passed.runs_jobs else ():
        record = read_record(out / record_path(*job))
        # One that this run did not write is current only if the run would have replaced it.
        vouched = not passed.has_targets and not failed & {None, job[0]}
        if record and follows_its_inputs(record, out) and (vouched or record != before[job]):
            _print_findings(record["summaries"][0], arguments)
            told[out / (STUDIES if job[0] == STUDIES else "") / PAGE] = None
    # After a failure the config is where the fix goes, but earlier results keep theirs.
    if save and passed.runs_jobs and (told or not (out / PAGE).exists()):
        print(f"Config: {save()}")
    for report in filter(Path.exists, told):
        print(f"Report: {report}")
    sys.stdout.flush()
    for message in dict.fromkeys(failure.message for failure in failures):
        print(f"cepstra: error: {message}", file=sys.stderr)
    if failures:
        print(next_step.after_failure(failures[0].message, arguments), file=sys.stderr)
    return 1 if failures else 0


def _print_findings(summary: Config, arguments: Namespace) -> None:
    warnings = [f"Warning: {text}" for text in summary.get("warnings", ())]
    if len(warnings) > _MOST_WARNINGS:
        more = len(warnings) - _MOST_WARNINGS + 1
        warnings[_MOST_WARNINGS - 1 :] = [f"{more} more warnings are in the report."]
    width = min(100, shutil.get_terminal_size().columns) if sys.stdout.isatty() else sys.maxsize
    print(printable(summary["title"]))
    for text in map(printable, [*summary["findings"], *warnings]):
        print(textwrap.fill(text, width, initial_indent="  - ", subsequent_indent="    "))
    if command := next_step.with_setting(" ".join(summary.get("warnings", ())), arguments):
        print(f"  To change that: {printable(command)}")
    print()
