READ = Lookup(PLAN, "read")


rule read:
    """Files to series."""
    input:
        READ.inputs,
    output:
        ".cepstra/work/{dataset}/read.json",
    log:
        "{dataset}/logs/read.log",
    group:
        "dataset"
    conda:
        ENVIRONMENT
    threads: READ.threads
    resources:
        mem_mb=READ.memory_mb,
        runtime=READ.minutes,
    params:
        command=READ.command,
        order=READ.order,
    shell:
        RUN_SCRIPT
