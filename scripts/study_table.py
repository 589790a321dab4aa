from cepstra.pipeline.stages.study_table import tabulate_study
from cepstra.pipeline.task import run

if __name__ == "__main__":
    run(tabulate_study)
