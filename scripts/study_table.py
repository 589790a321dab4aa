from cepstra.pipeline.job.run import run
from cepstra.pipeline.stages.studies import tabulate_study

if __name__ == "__main__":
    run(tabulate_study)
