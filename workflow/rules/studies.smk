from cepstra.pipeline.rules.studies import Studies

STUDIES = Studies(PROJECT)
CHUNK = Step(
    PROJECT, "study_chunk", STUDIES.chunk_settings, "studies", "{study}.chunk{chunk}"
)
TABLE = Step(PROJECT, "study_table", STUDIES.table_settings, "studies", "{study}.table")
STUDY_REPORT = Step(
    PROJECT, "study_report", STUDIES.report_settings, "studies", "report"
)


rule study_chunk:
    """A share of one study's replications."""
    input:
        CHUNK.sources,
    output:
        CHUNK.hands_on,
    log:
        CHUNK.log,
    conda:
        ENVIRONMENT
    resources:
        mem_mb=STUDIES.memory_mb,
        runtime=STUDIES.minutes,
    params:
        settings=CHUNK.settings,
        command=CHUNK.command,
    shell:
        RUN_SCRIPT


rule study_table:
    """One study's cells beside the published figures."""
    input:
        lambda wildcards: CHUNK.handed_on_by(STUDIES.chunks(wildcards)),
        TABLE.sources,
    output:
        TABLE.results("{study}.tsv"),
        TABLE.hands_on,
    log:
        TABLE.log,
    localrule: True
    conda:
        ENVIRONMENT
    params:
        settings=TABLE.settings,
        command=TABLE.command,
    shell:
        RUN_SCRIPT


rule study_report:
    """All studies in one page."""
    input:
        TABLE.handed_on_by([{"study": name} for name in PROJECT.studies]),
        STUDY_REPORT.sources,
    output:
        STUDY_REPORT.results("report.html", "summary.json"),
        STUDY_REPORT.record,
    log:
        STUDY_REPORT.log,
    localrule: True
    conda:
        ENVIRONMENT
    params:
        settings=STUDY_REPORT.settings,
        command=STUDY_REPORT.command,
    shell:
        RUN_SCRIPT
