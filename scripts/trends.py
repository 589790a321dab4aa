from cepstra.pipeline.stages.trends import compare_trends
from cepstra.pipeline.task import run

if __name__ == "__main__":
    run(compare_trends)
