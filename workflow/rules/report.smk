SECTION = DatasetStep(PROJECT, "report_section", PROJECT.reporting)
SECTION_PAGE = SECTION.private("section.page")
REPORT = Step(
    PROJECT, "report", lambda wildcards: {"config": PROJECT.shown_config}, "."
)


rule report_section:
    """One dataset's figures, findings and summary."""
    input:
        SECTION.all_before,
        SECTION.sources,
    output:
        SECTION.results("summary.json"),
        SECTION.record,
        SECTION_PAGE,
        report(
            directory(SECTION.private("figures")),
            patterns=["{figure}.svg"],
            category="{dataset}",
            labels={"figure": "{figure}"},
        ),
    log:
        SECTION.log,
    conda:
        ENVIRONMENT
    resources:
        mem_mb=SECTION.memory_mb,
        runtime=SECTION.minutes,
    params:
        settings=SECTION.settings,
        command=SECTION.command,
    shell:
        RUN_SCRIPT


rule report:
    """All datasets in one page."""
    input:
        expand(SECTION.record, dataset=PROJECT.datasets),
        ancient(expand(SECTION_PAGE, dataset=PROJECT.datasets)),
        REPORT.sources,
    output:
        REPORT.results("report.html"),
        REPORT.record,
    log:
        REPORT.log,
    localrule: True
    conda:
        ENVIRONMENT
    params:
        settings=REPORT.settings,
        command=REPORT.command,
    shell:
        RUN_SCRIPT
