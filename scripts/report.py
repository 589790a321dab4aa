from cepstra.pipeline.job.run import run
from cepstra.pipeline.stages.report import write_report

if __name__ == "__main__":
    run(write_report)
