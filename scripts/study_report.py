from cepstra.pipeline.stages.study_report import write_study_report
from cepstra.pipeline.task import run

if __name__ == "__main__":
    run(write_study_report)
