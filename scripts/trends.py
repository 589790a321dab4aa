from cepstra.pipeline.job.run import run_analysis
from cepstra.pipeline.stages.trends import COLUMNS, analyse_trends

if __name__ == "__main__":
    run_analysis(analyse_trends, COLUMNS)
