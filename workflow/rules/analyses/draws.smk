DRAWS = analysis(PROJECT, "draws", cost=6, more=PROJECT.smoothing)


rule draws:
    """Scores of every distance on balanced draws of labelled series."""
    input:
        READ.handed_on,
        DRAWS.sources,
    output:
        DRAWS.results("draws.tsv"),
        DRAWS.hands_on,
    log:
        DRAWS.log,
    conda:
        ENVIRONMENT
    resources:
        mem_mb=DRAWS.memory_mb,
        runtime=DRAWS.minutes,
    params:
        settings=DRAWS.settings,
        command=DRAWS.command,
    shell:
        RUN_SCRIPT
