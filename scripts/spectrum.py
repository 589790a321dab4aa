from cepstra.pipeline.job.run import run_analysis
from cepstra.pipeline.stages.spectrum import COLUMNS, describe_spectra

if __name__ == "__main__":
    run_analysis(describe_spectra, COLUMNS)
