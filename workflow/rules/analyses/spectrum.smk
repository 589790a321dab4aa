SPECTRUM = analysis(PROJECT, "spectrum")


rule spectrum:
    """Periodograms, and a model of each series."""
    input:
        READ.handed_on,
        SPECTRUM.sources,
    output:
        SPECTRUM.results(
            "periodograms.tsv",
            "multitaper.tsv",
            "ar_models.tsv",
            "ar_coefficients.tsv",
            "ar_residuals.tsv",
            "exp_models.tsv",
        ),
        SPECTRUM.hands_on,
    log:
        SPECTRUM.log,
    conda:
        ENVIRONMENT
    resources:
        mem_mb=SPECTRUM.memory_mb,
        runtime=SPECTRUM.minutes,
    params:
        settings=SPECTRUM.settings,
        command=SPECTRUM.command,
    shell:
        RUN_SCRIPT
