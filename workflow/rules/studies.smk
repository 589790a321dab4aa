STUDY_CHUNK = Lookup(PLAN, "{study}.chunk{chunk}", "studies")


rule study_chunk:
    """A share of one study's replications."""
    input:
        STUDY_CHUNK.inputs,
    output:
        ".cepstra/work/studies/{study}.chunk{chunk}.json",
    log:
        "studies/logs/{study}.chunk{chunk}.log",
    conda:
        ENVIRONMENT
    threads: STUDY_CHUNK.threads
    resources:
        mem_mb=STUDY_CHUNK.memory_mb,
        runtime=STUDY_CHUNK.minutes,
    params:
        command=STUDY_CHUNK.command,
        order=STUDY_CHUNK.order,
    shell:
        RUN_SCRIPT


STUDY_TABLE = Lookup(PLAN, "{study}.table", "studies")


rule study_table:
    """One study's cells beside the published figures."""
    input:
        STUDY_TABLE.inputs,
    output:
        ".cepstra/work/studies/{study}.table.json",
    log:
        "studies/logs/{study}.table.log",
    localrule: True
    conda:
        ENVIRONMENT
    threads: STUDY_TABLE.threads
    resources:
        mem_mb=STUDY_TABLE.memory_mb,
        runtime=STUDY_TABLE.minutes,
    params:
        command=STUDY_TABLE.command,
        order=STUDY_TABLE.order,
    shell:
        RUN_SCRIPT


STUDY_REPORT = Lookup(PLAN, "report", "studies")


rule study_report:
    """All studies in one page."""
    input:
        STUDY_REPORT.inputs,
    output:
        ".cepstra/work/studies/report.json",
    log:
        "studies/logs/report.log",
    localrule: True
    conda:
        ENVIRONMENT
    threads: STUDY_REPORT.threads
    resources:
        mem_mb=STUDY_REPORT.memory_mb,
        runtime=STUDY_REPORT.minutes,
    params:
        command=STUDY_REPORT.command,
        order=STUDY_REPORT.order,
    shell:
        RUN_SCRIPT
