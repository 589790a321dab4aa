from cepstra.pipeline.stages.page import write_report
from cepstra.pipeline.task import run

if __name__ == "__main__":
    run(write_report)
