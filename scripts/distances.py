from cepstra.pipeline.stages.distances import measure_distances
from cepstra.pipeline.task import run

if __name__ == "__main__":
    run(measure_distances)
