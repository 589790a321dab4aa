from cepstra.pipeline.stages.comparing import compare_spectra
from cepstra.pipeline.task import run

if __name__ == "__main__":
    run(compare_spectra)
