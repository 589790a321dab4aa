from cepstra.pipeline.stages.spectrum import describe_spectra
from cepstra.pipeline.task import run

if __name__ == "__main__":
    run(describe_spectra)
