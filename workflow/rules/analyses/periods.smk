PERIODS = analysis(PROJECT, "periods")


rule periods:
    """The cycles of each series."""
    input:
        READ.handed_on,
        PERIODS.sources,
    output:
        PERIODS.results("periods.tsv"),
        PERIODS.hands_on,
    log:
        PERIODS.log,
    conda:
        ENVIRONMENT
    resources:
        mem_mb=PERIODS.memory_mb,
        runtime=PERIODS.minutes,
    params:
        settings=PERIODS.settings,
        command=PERIODS.command,
    shell:
        RUN_SCRIPT
