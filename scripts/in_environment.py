"""Run a script in a Python that has the dependencies, but not Cepstra: PACKAGE SCRIPT.

PYTHONPATH would also bring in whatever is installed beside the package.
"""

import runpy
import sys
from importlib.util import module_from_spec, spec_from_file_location

if __name__ == "__main__":
    package, script = sys.argv[1:]
    spec = spec_from_file_location("cepstra", f"{package}/__init__.py")
    assert spec and spec.loader
    sys.modules["cepstra"] = module_from_spec(spec)
    spec.loader.exec_module(sys.modules["cepstra"])
    runpy.run_path(script, run_name="__main__")
