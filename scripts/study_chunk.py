from cepstra.pipeline.job.run import run
from cepstra.pipeline.stages.studies import run_chunk

if __name__ == "__main__":
    run(run_chunk)
