"""Configs that Cepstra writes for the user to edit: from `run FILE...` and from `init`."""

import shlex
import shutil
from itertools import count
from pathlib import Path

import yaml

from cepstra.errors import CepstraError
from cepstra.io.kinds import holds_sequences
from cepstra.io.text.decoding import file_stem
from cepstra.paths import RESOURCES
from cepstra.pipeline.config import EXAMPLE, Config, load_config
from cepstra.pipeline.layout import folder_names
from cepstra.pipeline.sources import spelled_from, with_sources
from cepstra.storage import FORMAT_VERSION
from cepstra.storage.delivery import Delivery

_HINTS = """\
# Every analysis that suits the files runs. To change one, add to a dataset, for example:
#   prepare: {start: 1950, end: 2020}
#   encode: {scale: [octanol, kyte_doolittle], n_terminal: 50}
#   spectrum: {smooth: [0, 5]}
#   compare: {order: bic, hypothesis: proportional}
#   cluster: {distance: [cepstral, profile], k: 3}
#   trends: {alpha: 0.01}
# `false` turns an analysis off. docs/config.md lists every key.
"""


def is_config(file: str) -> bool:
    return file.lower().endswith((".yaml", ".yml"))


def datasets_for(files: list[str], labels: str | None, k: int | str | None) -> Config:
    """One dataset for the sequences among the files, and one for the tables."""
    for file in files:
        if is_config(file):
            fix = "Give it alone, and list the data files in it."
            raise CepstraError("This is a config.", fix, file=file)
    found = load_config(overrides={"datasets": {"all": {"files": files}}})["datasets"]["all"]
    kinds: dict[str, list[str]] = {}
    for file in found["files"]:
        kinds.setdefault("sequences" if holds_sequences(Path(file)) else "tables", []).append(
            file.spelled
        )
    if labels and len(kinds) > 1:
        raise CepstraError("--labels needs files of one kind.", "Run sequences and tables apart.")
    shared: Config = ({"labels": labels} if labels else {}) | ({"cluster": {"k": k}} if k else {})
    names = folder_names(_stem(g[0]) if len(g) == 1 else kind for kind, g in kinds.items())
    return {name: {"files": g} | shared for name, g in zip(names, kinds.values(), strict=True)}


def _stem(file: str) -> str:
    return file_stem(Path(file))


def save_config(config: Config) -> Path:
    """Save the config beside its results, under another name if the user has edited that file."""
    out = Path(config["out"])
    datasets = with_sources(config["datasets"], lambda source: spelled_from(out, source))
    saved = {"format_version": FORMAT_VERSION, "seed": config["seed"], "out": "."}
    text = yaml.safe_dump(saved | {"datasets": datasets}, sort_keys=False, allow_unicode=True)
    delivery = Delivery(out, "config")
    names = ("config.yaml" if copy == 1 else f"config-{copy}.yaml" for copy in count(1))
    name = next(name for name in names if not delivery.is_foreign(name))
    delivery.add(name, f"# Edit, then run: cepstra run --configfile {name}\n{text}\n{_HINTS}")
    delivery.commit()
    return out / name


def write_project(folder: Path) -> Path:
    """Copy the example's config and inputs into a folder."""
    config, inputs = folder / "config.yaml", folder / "example"
    for path in (config, inputs):
        if path.exists() or path.is_symlink():
            raise CepstraError("It already exists.", "Give `init` another folder.", file=path)
    inputs.mkdir(parents=True)
    for source in (RESOURCES / "example").glob("*.*"):
        shutil.copyfile(source, inputs / source.name)
    text = EXAMPLE.read_text(encoding="utf-8").replace("resources/example/", "example/")
    config.write_text(text, encoding="utf-8")
    return config


def command_for(config: Path) -> str:
    here = config.parent == Path()
    return "cepstra run" if here else f"cepstra run --configfile {shlex.quote(str(config))}"
