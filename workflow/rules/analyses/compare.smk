COMPARE = analysis(PROJECT, "compare", cost=2, more=PROJECT.smoothing)


rule compare:
    """The ratio-model fit and the tests."""
    input:
        READ.handed_on,
        COMPARE.sources,
    output:
        COMPARE.results(
            "tests.tsv",
            "pairwise.tsv",
            "coefficients.tsv",
            "order_selection.tsv",
            "log_ratios.tsv",
            "differences.tsv",
        ),
        COMPARE.hands_on,
    log:
        COMPARE.log,
    conda:
        ENVIRONMENT
    resources:
        mem_mb=COMPARE.memory_mb,
        runtime=COMPARE.minutes,
    params:
        settings=COMPARE.settings,
        command=COMPARE.command,
    shell:
        RUN_SCRIPT
