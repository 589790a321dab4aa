from cepstra.pipeline.stages.study_chunk import run_chunk
from cepstra.pipeline.task import run

if __name__ == "__main__":
    run(run_chunk)
