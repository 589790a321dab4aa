"""Where the workflow and its resources are, in a checkout and in an installed wheel."""

from pathlib import Path

PACKAGE = Path(__file__).resolve().parent
BUNDLE = PACKAGE / "bundle" if (PACKAGE / "bundle").is_dir() else PACKAGE.parents[1]
RESOURCES = BUNDLE / "resources"
SCHEMAS = BUNDLE / "workflow" / "schemas"


def snakefile() -> str:
    """Locate Cepstra's workflow, for the `snakefile:` of a Snakemake `module`.

    Returns
    -------
    str
        The absolute path of the Snakefile, in a checkout or in an installed package.

    References
    ----------
    docs/snakemake.md shows a workflow that imports it.

    Examples
    --------
    >>> import cepstra
    >>> cepstra.snakefile().endswith("Snakefile")
    True
    """
    return str(BUNDLE / "Snakefile")
