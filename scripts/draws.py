from cepstra.pipeline.stages.draws import score_draws
from cepstra.pipeline.task import run

if __name__ == "__main__":
    run(score_draws)
