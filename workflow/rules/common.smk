from cepstra.paths import BUNDLE
from cepstra.pipeline.rules import handlers
from cepstra.pipeline.rules.project import Project, one_of
from cepstra.pipeline.rules.steps import RUN_SCRIPT, DatasetStep, Step, analysis

PROJECT = Project(workflow, config)
ENVIRONMENT = str(BUNDLE / "workflow" / "envs" / "cepstra.yaml")
ANALYSES = sorted(map(str, BUNDLE.glob("workflow/rules/analyses/*.smk")))


wildcard_constraints:
    dataset=one_of(PROJECT.datasets),
    study=one_of(PROJECT.studies),
    chunk=r"\d+",


onstart:
    handlers.take_results_folder(PROJECT)


onerror:
    handlers.report_finished_datasets(PROJECT)
