from cepstra.pipeline.job.run import run_analysis
from cepstra.pipeline.stages.cluster import COLUMNS, find_clusters

if __name__ == "__main__":
    run_analysis(find_clusters, COLUMNS)
