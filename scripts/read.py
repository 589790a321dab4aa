from cepstra.pipeline.job.run import run
from cepstra.pipeline.stages.read import COLUMNS, read_dataset

if __name__ == "__main__":
    run(read_dataset, COLUMNS)
