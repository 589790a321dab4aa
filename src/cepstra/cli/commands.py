"""The subcommands. Each takes the parsed arguments and returns the exit status."""

import json
import shutil
import sys
import textwrap
from argparse import Namespace
from collections.abc import Callable
from pathlib import Path

from cepstra.cli import starter
from cepstra.cli.launch import launch
from cepstra.errors import CepstraError, printable
from cepstra.pipeline.config import EXAMPLE, Config, load_config
from cepstra.pipeline.plan import STUDIES, Plan
from cepstra.settings.document import parse_document
from cepstra.settings.schema import checked, load_schema

_MOST_WARNINGS = 6


def run(arguments: Namespace) -> int:
    if not arguments.files:
        if arguments.labels or arguments.k:
            raise CepstraError(
                "--labels and --k go with files.",
                "In a config, set `labels:` and `cluster: {k: 2}` in the dataset.",
            )
        path = arguments.configfile or Path("config.yaml")
        if not arguments.configfile and not path.exists():
            print("No config.yaml here, so this is the bundled example.", file=sys.stderr)
            path = EXAMPLE
        return _execute(load_config(path, overrides=_overrides(arguments)), arguments)
    if arguments.configfile:
        raise CepstraError("Give files or --configfile, not both.", "List the files in the config.")
    datasets = starter.datasets_for(arguments.files, arguments.labels, arguments.k)
    config = load_config(overrides={"datasets": datasets} | _overrides(arguments))
    return _execute(config, arguments, lambda: starter.save_config(config))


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
    out = {"out": str(arguments.out.absolute())} if arguments.out else {}
    return out | ({} if arguments.seed is None else {"seed": arguments.seed})


def _execute(config: Config, arguments: Namespace, save: Callable[[], Path] | None = None) -> int:
    plan = Plan(config)
    errors = launch(config, plan, arguments)
    done = [job for job in plan.jobs.values() if job.is_current(plan.out)]
    told = [job for job in done if job.script in ("report_section", "study_table")]
    for job in told:
        _print_findings(json.loads((plan.out / job.record).read_bytes())["summary"])
    # After a failure the config is where the fix goes, but earlier results keep theirs.
    if save and (told or not (plan.out / "report.html").exists()):
        print(f"Config: {save()}")
    for report in {
        plan.out / (STUDIES if j.folder == STUDIES else "") / "report.html" for j in told
    }:
        if report.exists():
            print(f"Report: {report}")
    sys.stdout.flush()
    for message in errors:
        print(f"cepstra: error: {message}", file=sys.stderr)
    return 1 if errors else 0


def _print_findings(summary: Config) -> None:
    warnings = [f"Warning: {text}" for text in summary.get("warnings", ())]
    if len(warnings) > _MOST_WARNINGS:
        more = len(warnings) - _MOST_WARNINGS + 1
        warnings[_MOST_WARNINGS - 1 :] = [f"{more} more warnings are in the report."]
    width = min(100, shutil.get_terminal_size().columns) if sys.stdout.isatty() else sys.maxsize
    print(printable(summary["title"]))
    for text in map(printable, [*summary["findings"], *warnings]):
        print(textwrap.fill(text, width, initial_indent="  - ", subsequent_indent="    "))
    print()
