TRENDS = analysis(PROJECT, "trends", cost=2)


rule trends:
    """Trend tests and trend clusters."""
    input:
        READ.handed_on,
        TRENDS.sources,
    output:
        TRENDS.results(
            "trend_tests.tsv",
            "trend_coefficients.tsv",
            "trend_series.tsv",
            "trend_windows.tsv",
            "trend_clusters.tsv",
            "trend_steps.tsv",
        ),
        TRENDS.hands_on,
    log:
        TRENDS.log,
    conda:
        ENVIRONMENT
    resources:
        mem_mb=TRENDS.memory_mb,
        runtime=TRENDS.minutes,
    params:
        settings=TRENDS.settings,
        command=TRENDS.command,
    shell:
        RUN_SCRIPT
