REPORT_SECTION = Lookup(PLAN, "report_section")


rule report_section:
    """One dataset's figures, findings and summary."""
    input:
        REPORT_SECTION.inputs,
    output:
        ".cepstra/work/{dataset}/report_section.json",
        report(
            directory(".cepstra/work/{dataset}/figures"),
            patterns=["{figure}.svg"],
            category="{dataset}",
            labels={"figure": "{figure}"},
        ),
    log:
        "{dataset}/logs/report_section.log",
    group:
        "dataset"
    conda:
        ENVIRONMENT
    threads: REPORT_SECTION.threads
    resources:
        mem_mb=REPORT_SECTION.memory_mb,
        runtime=REPORT_SECTION.minutes,
    params:
        command=REPORT_SECTION.command,
        order=REPORT_SECTION.order,
    shell:
        RUN_SCRIPT


REPORT = Lookup(PLAN, "report", ".")


rule report:
    """All datasets in one page."""
    input:
        REPORT.inputs,
    output:
        ".cepstra/work/report.json",
    log:
        "logs/report.log",
    localrule: True
    conda:
        ENVIRONMENT
    threads: REPORT.threads
    resources:
        mem_mb=REPORT.memory_mb,
        runtime=REPORT.minutes,
    params:
        command=REPORT.command,
        order=REPORT.order,
    shell:
        RUN_SCRIPT
