from cepstra.pipeline.job.run import run
from cepstra.pipeline.stages.studies import write_study_report

if __name__ == "__main__":
    run(write_study_report)
