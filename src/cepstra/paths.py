"""Where the workflow and its resources are, in a checkout and in an installed wheel."""

from pathlib import Path

PACKAGE = Path(__file__).resolve().parent
BUNDLE = PACKAGE / "bundle" if (PACKAGE / "bundle").is_dir() else PACKAGE.parents[1]
RESOURCES = BUNDLE / "resources"
SCHEMAS = BUNDLE / "workflow" / "schemas"


def snakefile() -> str:
    """The path of Cepstra's workflow, for the `snakefile:` of a Snakemake `module`."""
    return str(BUNDLE / "Snakefile")
