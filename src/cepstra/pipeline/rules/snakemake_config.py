"""Cepstra's config from Snakemake's, whichever way the user gave it."""

import json
import sys
from difflib import get_close_matches
from pathlib import Path
from typing import Any

from cepstra.errors import CepstraError
from cepstra.paths import snakefile
from cepstra.pipeline.config import EXAMPLE, Config, load_config
from cepstra.settings.schema import load_schema

# How near to one of our keys another workflow's key may be before it counts as a misspelling.
_MISSPELT = 0.9


def config_of(workflow: Any, config: dict[str, Any]) -> Config:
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
        print("No config.yaml here, so this is the bundled example.", file=sys.stderr)
        files = [EXAMPLE]
    return load_config(*files, overrides=overrides, imported=imported)


def _own_keys(config: dict[str, Any]) -> Config:
    """The importing workflow may keep keys of its own in the same config."""
    known = list(load_schema("config")["properties"])
    own = {k: v for k, v in config.items() if get_close_matches(str(k), known, 1, _MISSPELT)}
    return json.loads(json.dumps(own, default=str))  # Paths and dates become text.
