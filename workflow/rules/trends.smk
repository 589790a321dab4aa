TRENDS = Lookup(PLAN, "trends")


rule trends:
    """Trend tests and trend clusters."""
    input:
        TRENDS.inputs,
    output:
        ".cepstra/work/{dataset}/trends.json",
    log:
        "{dataset}/logs/trends.log",
    group:
        "dataset"
    conda:
        ENVIRONMENT
    threads: TRENDS.threads
    resources:
        mem_mb=TRENDS.memory_mb,
        runtime=TRENDS.minutes,
    params:
        command=TRENDS.command,
        order=TRENDS.order,
    shell:
        RUN_SCRIPT
