from cepstra.pipeline.job.run import run_analysis
from cepstra.pipeline.stages.distances import COLUMNS, measure_distances

if __name__ == "__main__":
    run_analysis(measure_distances, COLUMNS)
