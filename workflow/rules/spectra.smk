SPECTRUM = Lookup(PLAN, "spectrum")


rule spectrum:
    """Periodograms, and a model of each series."""
    input:
        SPECTRUM.inputs,
    output:
        ".cepstra/work/{dataset}/spectrum.json",
    log:
        "{dataset}/logs/spectrum.log",
    group:
        "dataset"
    conda:
        ENVIRONMENT
    threads: SPECTRUM.threads
    resources:
        mem_mb=SPECTRUM.memory_mb,
        runtime=SPECTRUM.minutes,
    params:
        command=SPECTRUM.command,
        order=SPECTRUM.order,
    shell:
        RUN_SCRIPT


COMPARE = Lookup(PLAN, "compare")


rule compare:
    """The ratio-model fit and the tests."""
    input:
        COMPARE.inputs,
    output:
        ".cepstra/work/{dataset}/compare.json",
    log:
        "{dataset}/logs/compare.log",
    group:
        "dataset"
    conda:
        ENVIRONMENT
    threads: COMPARE.threads
    resources:
        mem_mb=COMPARE.memory_mb,
        runtime=COMPARE.minutes,
    params:
        command=COMPARE.command,
        order=COMPARE.order,
    shell:
        RUN_SCRIPT
