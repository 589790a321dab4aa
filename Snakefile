from snakemake.utils import min_version

min_version("9.27")


include: "workflow/rules/common.smk"


rule all:
    input:
        PROJECT.targets,


include: "workflow/rules/read.smk"


for rules_file in ANALYSES:

    include: rules_file


include: "workflow/rules/report.smk"
include: "workflow/rules/studies.smk"
