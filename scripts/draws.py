from cepstra.pipeline.job.run import run_analysis
from cepstra.pipeline.stages.draws import COLUMNS, score_draws

if __name__ == "__main__":
    run_analysis(score_draws, COLUMNS)
