from cepstra.pipeline.stages.clustering import find_clusters
from cepstra.pipeline.task import run

if __name__ == "__main__":
    run(find_clusters)
