READ = DatasetStep(PROJECT, "read", PROJECT.reading)


rule read:
    """Files to series."""
    input:
        READ.sources,
    output:
        READ.results("readings.tsv", "excluded.tsv", "series.tsv", "attributes.tsv"),
        READ.hands_on,
    log:
        READ.log,
    conda:
        ENVIRONMENT
    resources:
        mem_mb=READ.memory_mb,
        runtime=READ.minutes,
    params:
        settings=READ.settings,
        command=READ.command,
    shell:
        RUN_SCRIPT
