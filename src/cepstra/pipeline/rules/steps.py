"""A `Step` gives a rule the names of its files, its parameters and its command."""

import hashlib
import json
import math
import re
import shlex
import sys
from collections.abc import Callable, Collection
from pathlib import Path
from typing import Any

from snakemake.exceptions import WorkflowError
from snakemake.io import ancient
from snakemake.ioflags import update
from snakemake.settings.types import DeploymentMethod

from cepstra.paths import BUNDLE, PACKAGE
from cepstra.pipeline.config import Config
from cepstra.pipeline.layout import WORK, arrays_path, log_path, record_path
from cepstra.pipeline.logs import STATUS_MARK
from cepstra.pipeline.records import read_record
from cepstra.pipeline.rules.code_digest import code_digest
from cepstra.pipeline.rules.project import SNAKEMAKE_SYNTAX, Project
from cepstra.pipeline.rules.provenance import is_made_by_a_rule, rerun_if_unvouched
from cepstra.pipeline.sources import fingerprint, sources_in, with_sources
from cepstra.settings.schema import analyses
from cepstra.threads import THREADS

RUN_SCRIPT = f"{{params.command}} > {{log:q}} 2>&1 || (echo '{STATUS_MARK}'$? >> {{log:q}}; exit 1)"

# Threaded linear algebra sums in another order, which would make results depend on the cores.
_ONE_BLAS_THREAD = (
    "OPENBLAS_NUM_THREADS=1 MKL_NUM_THREADS=1 VECLIB_MAXIMUM_THREADS=1 OMP_NUM_THREADS=1"
)
# Otherwise glibc returns each temporary array to the system, and faults it in again.
_KEEP_MEMORY = "MALLOC_MMAP_THRESHOLD_=16777216 MALLOC_TRIM_THRESHOLD_=67108864"

_SCRIPTS = BUNDLE / "scripts"
_PACKED = re.compile(r"\.(gz|xz|bz2|zip|xlsx|ods|nc4?)$", re.I)
_PACKING_RATIO = 5
# Generous estimates for reading, not fits. A step's `cost` is its need relative to reading.
_BASE_MB, _MB_PER_INPUT_MB = 1000, 60
_BASE_MINUTES, _MINUTES_PER_INPUT_MB = 5, 0.25
_THREADS_PER_INPUT_MB, _MOST_THREADS = 2, 16


class Step:
    """Runs scripts/`script`.py. `folder` and `name` place its jobs, and may hold wildcards.

    `settings` gives, for the wildcards, all that the job may use. Any file among them is an input.
    """

    def __init__(
        self,
        project: Project,
        script: str,
        settings: Callable[[Any], Config],
        folder: str,
        name: str | None = None,
    ) -> None:
        self.project, self.script, self._settings = project, script, settings
        self._folder, self._name = folder, name or script
        self.record = project.path(record_path(folder, self._name))
        self.arrays = project.path(arrays_path(folder, self._name))
        self.log = project.path(log_path(folder, self._name))
        self.declared: list[str] = []

    def results(self, *names: str) -> list[str]:
        """Outputs for the user. `update` keeps the old ones until the job has succeeded."""
        self.declared += (self.project.path(Path(self._folder, name)) for name in names)
        return [update(path) for path in self.declared[-len(names) :]]

    @property
    def hands_on(self) -> list[str]:
        """Outputs for later jobs. They are plain, so that a job that failed lacks them."""
        return [self.record, self.arrays]

    @property
    def handed_on(self) -> list[str]:
        """The same as inputs. The record changes with every run, and speaks for the arrays."""
        return [self.record, ancient(self.arrays)]

    def handed_on_by(self, jobs: list[dict[str, Any]]) -> list[str]:
        """The same for the jobs with these wildcards."""
        records = [self.record.format(**job) for job in jobs]
        return records + [ancient(self.arrays.format(**job)) for job in jobs]

    def private(self, name: str) -> str:
        return self.project.path(WORK / self._folder / name)

    def sources(self, wildcards: Any) -> list[str]:
        """The user's files among the settings."""
        project, (folder, name) = self.project, self._place(wildcards)
        record = read_record(project.out / record_path(folder, name))
        if project.workflow.is_main_process:
            outputs = [path.format(**wildcards) for path in (self.record, *self.declared)]
            rerun_if_unvouched(project, record, self._key(wildcards), outputs)
        known = set(record["sources"]) if record else set()
        return [
            # Snakemake checksums small files only, and would take a copied large one for new.
            ancient(source.spelled)
            if fingerprint(source) in known and not is_made_by_a_rule(project, source.spelled)
            else source.spelled
            for source in dict.fromkeys(sources_in(self._settings(wildcards)))
            if not SNAKEMAKE_SYNTAX.search(source.spelled)  # `settings` still covers these.
        ]

    def settings(self, wildcards: Any) -> str:
        """What decides the results, and so reruns the job when it changes. It holds no folder."""
        own = with_sources(self._settings(wildcards), lambda s: [Path(s).name, fingerprint(s)])
        return json.dumps(own | {"code": code_digest(self.script)})

    def command(self, wildcards: Any, input: Any, threads: int) -> str:
        """The script with its brief. Snakemake's `script:` fails where a path holds a space.

        Snakemake reruns nothing for a parameter that takes `input` or `threads`, as this does.
        """
        folder, name = self._place(wildcards)
        settings, work = self._settings(wildcards), self.project.path(WORK)
        records = [Path(p) for p in input if p.startswith(f"{work}/") and p.endswith(".json")]
        brief = {
            "out": str(self.project.out),
            "folder": folder,
            "name": name,
            "key": self._key(wildcards),
            "settings": settings,
            "sources": {source: fingerprint(source) for source in sources_in(settings)},
            "after": [str(path.relative_to(work).with_suffix("")) for path in records],
            "results": [Path(path.format(**wildcards)).name for path in self.declared],
        }
        environment = f"{THREADS}={threads} {_ONE_BLAS_THREAD} {_KEEP_MEMORY}"
        return f"{environment} {shlex.join(self._program())} <<< {shlex.quote(json.dumps(brief))}"

    def _program(self) -> list[str]:
        # -P keeps scripts/ off the import path, where report.py and the like would shadow modules.
        script = str(_SCRIPTS / f"{self.script}.py")
        if DeploymentMethod.CONDA in self.project.workflow.deployment_settings.deployment_method:
            return ["python", "-P", str(_SCRIPTS / "in_environment.py"), str(PACKAGE), script]
        return [sys.executable, "-P", script]

    def _key(self, wildcards: Any) -> str:
        return hashlib.sha256(self.settings(wildcards).encode()).hexdigest()[:24]

    def _place(self, wildcards: Any) -> tuple[str, str]:
        return self._folder.format(**wildcards), self._name.format(**wildcards)


class DatasetStep(Step):
    """A step of each dataset. `settings` takes its folder, and gives None where it does not run."""

    def __init__(
        self,
        project: Project,
        script: str,
        settings: Callable[[str], Config | None],
        cost: float = 1,
    ) -> None:
        def required(wildcards: Any) -> Config:
            if (found := settings(wildcards.dataset)) is None:
                raise WorkflowError(
                    f"The {script} step does not run for the dataset {wildcards.dataset!r}. "
                    "Turn its analysis on in the config."
                )
            return found

        super().__init__(project, script, required, "{dataset}")
        self._of_dataset, self._cost = settings, cost
        project.steps.append(self)

    def runs_for(self, folder: str) -> bool:
        return self._of_dataset(folder) is not None

    def all_before(self, wildcards: Any) -> list[str]:
        """What the dataset's other steps hand on."""
        steps = [s for s in self.project.steps if s is not self and s.runs_for(wildcards.dataset)]
        return [path for step in steps for path in step.handed_on_by([dict(wildcards.items())])]

    def threads(self, wildcards: Any) -> int:
        return min(_MOST_THREADS, 1 + int(_THREADS_PER_INPUT_MB * self._megabytes(wildcards)))

    def memory_mb(self, wildcards: Any, attempt: int) -> int:
        need = _BASE_MB + _MB_PER_INPUT_MB * self._cost * self._megabytes(wildcards)
        return on_attempt(need, attempt)

    def minutes(self, wildcards: Any, attempt: int) -> int:
        need = self._cost * (_BASE_MINUTES + _MINUTES_PER_INPUT_MB * self._megabytes(wildcards))
        return on_attempt(need, attempt)

    def _megabytes(self, wildcards: Any) -> float:
        files = map(Path, sources_in(self.project.datasets[wildcards.dataset]))
        sizes = (
            file.stat().st_size * (_PACKING_RATIO if _PACKED.search(file.name) else 1)
            for file in files
            if file.exists()
        )
        return sum(sizes) / 1e6


def analysis(
    project: Project,
    name: str,
    *,
    cost: float = 1,
    section: str | None = None,
    only: Collection[str] | None = None,
    without: Collection[str] = (),
    more: Callable[[str], Config] = lambda folder: {},
) -> DatasetStep:
    """A step that gets the config section of its name, the seed, and `more`.

    One that takes `only` some keys of another step's `section` leaves it to that step to fail.
    """

    def settings(folder: str) -> Config | None:
        if (own := project.section(folder, section or name)) is None:
            return None
        if only is not None:
            own = {key: own[key] for key in only if key in own} | {"optional": True}
        kept = {key: value for key, value in own.items() if key not in without}
        takes = analyses()[section or name]["takes"]
        return kept | {"seed": project.seed, "takes": takes} | more(folder)

    return DatasetStep(project, name, settings, cost)


def on_attempt(need: float, attempt: int) -> int:
    """A retry asks for twice as much, since running out is the usual reason for it."""
    return math.ceil(need * 2 ** (attempt - 1))
