# The dependencies of pyproject.toml, for `--software-deployment-method conda`. Jobs take Cepstra
# itself from where the workflow is, so that rules and code are always of one version.
channels:
  - conda-forge
  - nodefaults
dependencies:
  - python >=3.11
  - biopython >=1.85
  - cftime >=1.6.4
  - charset-normalizer >=3.4
  - finufft >=2.3
  - jinja2 >=3.1
  - jsonschema >=4.18
  - matplotlib-base >=3.10
  - netcdf4 >=1.7.2
  - numba >=0.61
  - numpy >=2.1
  - pandas >=2.2.2
  - psutil >=6.0
  - python-calamine >=0.4.0
  - pyyaml >=6.0
  - scipy >=1.15
  - statsmodels >=0.14.5
  - threadpoolctl >=3.5
  - xarray >=2025.7.1
