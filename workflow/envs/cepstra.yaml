# What the rules need, for Snakemake's provenance. Jobs run in the interpreter that started the
# workflow, so there is no use for --use-conda: install Cepstra into this environment instead.
channels:
  - conda-forge
dependencies:
  - python >=3.11
  - pip
