# The `cluster` section serves two jobs, so that another k measures no distance again.
MEASURING = ("method", "distance", "order", "options", "export")

DISTANCES = analysis(
    PROJECT,
    "distances",
    cost=2,
    section="cluster",
    only=MEASURING,
    more=PROJECT.smoothing,
)
CLUSTER = analysis(PROJECT, "cluster", cost=2, without=MEASURING)


rule distances:
    """Distances between the series."""
    input:
        READ.handed_on,
        DISTANCES.sources,
    output:
        DISTANCES.results("distances.tsv"),
        DISTANCES.hands_on,
    log:
        DISTANCES.log,
    conda:
        ENVIRONMENT
    threads: DISTANCES.threads
    resources:
        mem_mb=DISTANCES.memory_mb,
        runtime=DISTANCES.minutes,
    params:
        settings=DISTANCES.settings,
        command=DISTANCES.command,
    shell:
        RUN_SCRIPT


rule cluster:
    """Groups, trees and their scores."""
    input:
        READ.handed_on,
        DISTANCES.handed_on,
        CLUSTER.sources,
    output:
        CLUSTER.results(
            "clusters.tsv",
            "cluster_summary.tsv",
            "cluster_profiles.tsv",
            "silhouettes.tsv",
            "k_selection.tsv",
            "confusion.tsv",
            "map.tsv",
            "clusterings.tsv",
            "all_clusters.tsv",
            "tree.nwk",
        ),
        CLUSTER.hands_on,
    log:
        CLUSTER.log,
    conda:
        ENVIRONMENT
    threads: CLUSTER.threads
    resources:
        mem_mb=CLUSTER.memory_mb,
        runtime=CLUSTER.minutes,
    params:
        settings=CLUSTER.settings,
        command=CLUSTER.command,
    shell:
        RUN_SCRIPT
