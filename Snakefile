from snakemake.utils import min_version

min_version("9.27")


include: "workflow/rules/common.smk"


workdir: PLAN.out


rule all:
    default_target: True
    input:
        [str(job.record) for job in PLAN.jobs.values()],


include: "workflow/rules/read.smk"
include: "workflow/rules/spectra.smk"
include: "workflow/rules/cluster.smk"
include: "workflow/rules/trends.smk"
include: "workflow/rules/report.smk"
include: "workflow/rules/studies.smk"
