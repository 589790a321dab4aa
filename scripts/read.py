from cepstra.pipeline.stages.reading import read_dataset
from cepstra.pipeline.task import run

if __name__ == "__main__":
    run(read_dataset)
