from cepstra.pipeline.job.run import run_analysis
from cepstra.pipeline.stages.periods import COLUMNS, find_cycles

if __name__ == "__main__":
    run_analysis(find_cycles, COLUMNS)
