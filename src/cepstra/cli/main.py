"""Parse the command line. Subcommands import what they need only when they run."""

import argparse
import os
import sys
from pathlib import Path

from cepstra import __version__
from cepstra.errors import CepstraError, explain_system_error

_PASSED_ON = "Arguments after -- go to Snakemake, such as: -- --dry-run"


def _positive(text: str) -> int:
    if not text.isdecimal() or int(text) < 1:
        raise argparse.ArgumentTypeError(f"{text!r} is not a whole number of 1 or more")
    return int(text)


def _cluster_count(text: str) -> int | str:
    return text if text == "auto" else _positive(text)


def _add_execution_options(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("--out", type=Path, metavar="DIR", help="results folder (default: ./results)")
    add(
        "--cores",
        type=_positive,
        metavar="N",
        help="cores (default: all), or with --slurm the most for a job",
    )
    add("--seed", type=int, metavar="N", help="seed of every random draw (default: 1)")
    add("--slurm", action="store_true", help="submit the jobs to Slurm")
    add("--verbose", action="store_true", help="show Snakemake's own output")


def build_parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="cepstra",
        description="Do series fluctuate alike, which belong together, and do they share a trend?",
        allow_abbrev=False,
    )
    parser.add_argument("--version", action="version", version=f"cepstra {__version__}")
    commands = parser.add_subparsers(dest="command", metavar="COMMAND")

    def command(name: str, summary: str, epilog: str | None = None) -> argparse.ArgumentParser:
        return commands.add_parser(
            name, help=summary, description=summary, epilog=epilog, allow_abbrev=False
        )

    run = command("run", "analyse files, or the datasets of a config", _PASSED_ON)
    run.add_argument(
        "files", nargs="*", metavar="FILE", help="default: ./config.yaml, else the bundled example"
    )
    run.add_argument("--labels", metavar="TSV", help="known classes of the series in FILE")
    run.add_argument("--k", type=_cluster_count, metavar="N", help="clusters (default: auto)")
    run.add_argument(
        "--inside",
        type=_positive,
        metavar="N",
        help="also find the groups inside protein cluster N",
    )
    run.add_argument(
        "--groups-from",
        type=Path,
        metavar="DIR",
        help="assign the proteins in FILE to the groups of this earlier result",
    )
    run.add_argument("--start", metavar="TIME", help="use times from this one, such as 1950")
    run.add_argument("--end", metavar="TIME", help="use times up to this one, such as 2013-06")
    run.add_argument(
        "--set",
        action="append",
        default=[],
        metavar="KEY=VALUE",
        help="change a setting of the config, such as compare.order=2; may be repeated",
    )
    run.add_argument("--configfile", type=Path, metavar="YAML", help="run this config")
    _add_execution_options(run)

    inspect = command("inspect", "show how files are read, and run no analysis")
    inspect.add_argument("files", nargs="+", type=Path, metavar="FILE")
    inspect.add_argument("--json", action="store_true", help="print JSON")
    inspect.add_argument(
        "--read", metavar="YAML", help="the config's read settings, such as 'time: date'"
    )

    init = command("init", "write a commented config to edit")
    init.add_argument("folder", nargs="?", type=Path, default=Path(), metavar="DIR")

    reproduce = command("reproduce", "run published studies, or your own", _PASSED_ON)
    add = reproduce.add_argument
    add("studies", nargs="*", metavar="STUDY", help="a name, pattern or spec file (default: all)")
    add("--list", action="store_true", help="name the bundled studies")
    add("--replications", type=_positive, metavar="N", help="default: each study's own")
    add("--chunks", type=_positive, metavar="N", help="jobs a study (default: from its cost)")
    _add_execution_options(reproduce)
    return parser


def main(argv: list[str] | None = None) -> int:
    words = sys.argv[1:] if argv is None else argv
    if sys.getfilesystemencoding() != "utf-8":
        # Under a legacy locale, a dataset's name might not be a possible folder name.
        again = [sys.executable, "-P", "-m", "cepstra", *words]
        os.execve(sys.executable, again, os.environ | {"PYTHONUTF8": "1"})
    split = words.index("--") if "--" in words else len(words)
    parser = build_parser()
    arguments, strays = parser.parse_known_args(words[:split])
    if arguments.command is None and not strays:
        parser.print_help()
        return 0
    # argparse takes positionals in one run only, and users write: a.csv --k 2 b.csv
    if arguments.command == "run" and not any(word.startswith("-") for word in strays):
        arguments.files += strays
    elif strays:
        parser.error(f"unrecognized arguments: {' '.join(strays)}")
    arguments.words, arguments.snakemake = words, words[split + 1 :]
    for stream in (sys.stdout, sys.stderr):
        stream.reconfigure(errors="backslashreplace")  # type: ignore[union-attr]
    return _dispatch(arguments)


def _dispatch(arguments: argparse.Namespace) -> int:
    from cepstra.cli import commands, next_step

    try:
        return getattr(commands, arguments.command)(arguments)
    except CepstraError as error:
        message = f"{error}\n{next_step.after_failure(str(error), arguments)}"
    except BrokenPipeError:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 0
    except OSError as error:
        message = explain_system_error(error)
    except KeyboardInterrupt:
        print("\nInterrupted. The same command goes on from here.", file=sys.stderr)
        return 130
    print(f"cepstra: error: {message}", file=sys.stderr)
    return 1
