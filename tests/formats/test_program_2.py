"""A program written for release 2 must work in every later release, and give the same values.

Never regenerate `release_2_values.json`. Its keys start with the name of the function that gave
them, so those of an estimator that is improved in place can be told from the rest.
"""

import json
import re
import shlex
from pathlib import Path

import pytest

import cepstra
from cepstra.cli.main import build_parser
from cepstra.settings.schema import load_schema
from tests.formats import release_2_program
from tests.formats.stored import assert_holds

VALUES = json.loads((Path(__file__).parent / "release_2_values.json").read_bytes())
SOURCE = Path(release_2_program.__file__).read_text(encoding="utf-8")
NAMES = [
    *("snakefile", "open_results", "CepstraError", "SeriesSet", "read", "simulate"),
    *("periodogram", "multitaper", "lomb_scargle", "find_periods", "fit_exp_model"),
    *("fit_ratio_model", "compare", "compare_pairs", "goodness_of_fit"),
    *("distances", "diana", "cluster_series", "cluster_similarity", "find_groups"),
    *("trend_slopes", "compare_trends", "sync_test", "wavk_test", "trend_clusters"),
]
SIMULATIONS = ["arfima", "arma", "exp_process", "garch", "sinusoid"]


@pytest.fixture(scope="module")
def printed():
    return release_2_program.values()


@pytest.mark.parametrize("name", VALUES)
def test_a_program_for_release_2_prints_the_same(printed, name):
    assert_holds(VALUES[name], printed[name], (name,))


def test_all_that_the_program_prints_is_stored(printed):
    assert printed.keys() == VALUES.keys()


@pytest.mark.parametrize("name", NAMES)
def test_the_program_uses_each_public_name(name):
    assert name in cepstra.__all__
    assert re.search(rf"\bcepstra(\.| import ){name}\b", SOURCE)


@pytest.mark.parametrize("name", SIMULATIONS)
def test_the_program_uses_each_simulation(name):
    assert name in cepstra.simulate.__all__
    assert f"simulate.{name}(" in SOURCE


@pytest.mark.parametrize("line", release_2_program.COMMAND_LINES)
def test_each_command_line_is_still_parsed(line):
    words = shlex.split(line.partition(" -- ")[0])  # The rest is for Snakemake.
    assert build_parser().parse_args(words).command == words[0]


def keys_of(schema, path=""):
    """Every key and listed choice, written as in the program."""
    if not isinstance(schema, dict):
        return
    for choice in [*schema.get("enum", ()), *([schema["const"]] if "const" in schema else ())]:
        yield f"{path}={choice}"
    for key, inner in schema.get("properties", {}).items():
        yield (place := f"{path}.{key}".removeprefix("."))
        yield from keys_of(inner, place)
    others = schema.get("items"), schema.get("additionalProperties")
    for inner in (*others, *schema.get("anyOf", ()), *schema.get("oneOf", ())):
        yield from keys_of(inner, path)


def listed(text):
    for word in text.split():
        key, _, choices = word.partition("=")
        yield key
        yield from (f"{key}={choice}" for choice in choices.split("|") if choice)


@pytest.mark.parametrize("section", release_2_program.CONFIG_KEYS)
def test_each_config_key_and_choice_is_still_in_the_schema(section):
    stored = set(listed(release_2_program.CONFIG_KEYS[section]))
    if section in ("config", "dataset", "study", "scenario"):
        schema = load_schema(section)
    else:
        schema = load_schema("dataset")["properties"][section]
    assert stored - set(keys_of(schema)) == set()
