from cepstra.pipeline.job.run import run
from cepstra.pipeline.stages.report_section import write_section

if __name__ == "__main__":
    run(write_section)
