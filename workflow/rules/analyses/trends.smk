TRENDS = analysis(PROJECT, "trends", cost=2)


rule trends:
    """Slopes, the comparison of trends, and the WAVK tests where they are asked for."""
    input:
        READ.handed_on,
        TRENDS.sources,
    output:
        TRENDS.results(
            "slopes.tsv",
            "trend_pairs.tsv",
            "trend_spans.tsv",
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
