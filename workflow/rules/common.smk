from cepstra.pipeline.workflow import Lookup, open_plan, report_finished_datasets

# The config is checked here, before any job starts.
PLAN = open_plan(workflow)

ENVIRONMENT = "../envs/cepstra.yaml"

# A rule's output is the record that its job writes last. The job delivers its tables and figures
# itself, because Snakemake deletes outputs before it knows that their job will succeed.
RUN_SCRIPT = "{params.command} <<< {params.order:q} > {log:q} 2>&1"


wildcard_constraints:
    dataset=r"[^/]+",
    study=r"[^/]+",
    chunk=r"\d+",


onerror:
    report_finished_datasets(PLAN)
