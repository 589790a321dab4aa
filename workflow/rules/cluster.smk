DISTANCES = Lookup(PLAN, "distances")


rule distances:
    """Distances between the series."""
    input:
        DISTANCES.inputs,
    output:
        ".cepstra/work/{dataset}/distances.json",
    log:
        "{dataset}/logs/distances.log",
    group:
        "dataset"
    conda:
        ENVIRONMENT
    threads: DISTANCES.threads
    resources:
        mem_mb=DISTANCES.memory_mb,
        runtime=DISTANCES.minutes,
    params:
        command=DISTANCES.command,
        order=DISTANCES.order,
    shell:
        RUN_SCRIPT


CLUSTER = Lookup(PLAN, "cluster")


rule cluster:
    """Trees, clusters and their scores."""
    input:
        CLUSTER.inputs,
    output:
        ".cepstra/work/{dataset}/cluster.json",
    log:
        "{dataset}/logs/cluster.log",
    group:
        "dataset"
    conda:
        ENVIRONMENT
    threads: CLUSTER.threads
    resources:
        mem_mb=CLUSTER.memory_mb,
        runtime=CLUSTER.minutes,
    params:
        command=CLUSTER.command,
        order=CLUSTER.order,
    shell:
        RUN_SCRIPT


DRAWS = Lookup(PLAN, "draws")


rule draws:
    """Scores of every distance on balanced draws of labelled series."""
    input:
        DRAWS.inputs,
    output:
        ".cepstra/work/{dataset}/draws.json",
    log:
        "{dataset}/logs/draws.log",
    group:
        "dataset"
    conda:
        ENVIRONMENT
    threads: DRAWS.threads
    resources:
        mem_mb=DRAWS.memory_mb,
        runtime=DRAWS.minutes,
    params:
        command=DRAWS.command,
        order=DRAWS.order,
    shell:
        RUN_SCRIPT
