"""The rules' Conda environment. A bare virtual environment stands in for it."""

import os
import subprocess
import sysconfig
import tomllib
import venv

import yaml
from snakemake.settings.types import DeploymentMethod

from cepstra.paths import BUNDLE
from tests.running import jobs_of, rows_of, write_config, write_traces


def test_it_lists_every_dependency_of_a_job_with_its_bound():
    stated = tomllib.loads((BUNDLE / "pyproject.toml").read_text())["project"]["dependencies"]
    listed = yaml.safe_load((BUNDLE / "workflow/envs/cepstra.yaml").read_text())["dependencies"]
    expected = {one.lower() for one in stated if not one.startswith("snakemake")}
    assert {one.replace(" ", "").replace("-base", "") for one in listed[1:]} == expected


def test_a_job_runs_in_the_python_on_the_path_although_that_lacks_cepstra(tmp_path):
    venv.create(tmp_path / "env", symlinks=True)
    [packages] = tmp_path.glob("env/lib/*/site-packages")
    (packages / "dependencies.pth").write_text(sysconfig.get_path("purelib"))
    write_traces(tmp_path / "a.csv")
    with jobs_of(write_config(tmp_path, datasets={"d": {"files": "a.csv"}})) as jobs:
        read = jobs[0][0]
        read.dag.workflow.deployment_settings.deployment_method = {DeploymentMethod.CONDA}
        read.reset_params_and_resources()
        command = read.params.command
    path = {"PATH": f"{tmp_path / 'env' / 'bin'}:{os.environ['PATH']}"}
    assert subprocess.run(
        ["python", "-c", "import cepstra.paths"], env=path, capture_output=True
    ).returncode
    subprocess.run(["bash", "-c", command], env=path, check=True)
    assert len(rows_of(tmp_path / "results" / "d" / "readings.tsv")) == 6
