from cepstra.pipeline.job.run import run_analysis
from cepstra.pipeline.stages.compare import COLUMNS, compare_spectra

if __name__ == "__main__":
    run_analysis(compare_spectra, COLUMNS)
