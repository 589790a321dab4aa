from cepstra.pipeline.stages.section import write_section
from cepstra.pipeline.task import run

if __name__ == "__main__":
    run(write_section)
