"""The settings and the needs of the jobs of Monte Carlo studies."""

from dataclasses import dataclass
from typing import Any

from cepstra.pipeline.config import Config
from cepstra.pipeline.rules.project import Project
from cepstra.pipeline.rules.steps import on_attempt
from cepstra.pipeline.sources import Source


@dataclass(frozen=True)
class Studies:
    project: Project

    def chunks(self, wildcards: Any) -> list[dict[str, Any]]:
        """The wildcards of a study's chunks."""
        count = len(self.project.studies[wildcards.study]["chunks"])
        return [{"study": wildcards.study, "chunk": number} for number in range(count)]

    def chunk_settings(self, wildcards: Any) -> Config:
        file = self.project.studies[wildcards.study]["spec"]["file"]
        return {"file": file, "seed": self.project.seed, "shares": self._chunk(wildcards).shares}

    def table_settings(self, wildcards: Any) -> Config:
        study = dict(self.project.studies[wildcards.study]["spec"])
        del study["scenarios"]
        if "published" in study:
            study["published"] = Source(study["published"])
        return {"name": wildcards.study, "study": study, "chunks": len(self.chunks(wildcards))}

    def report_settings(self, _wildcards: Any) -> Config:
        return {"seed": self.project.seed, "studies": list(self.project.studies)}

    def memory_mb(self, wildcards: Any, attempt: int) -> int:
        return on_attempt(self._chunk(wildcards).memory_mb, attempt)

    def minutes(self, wildcards: Any, attempt: int) -> int:
        return on_attempt(self._chunk(wildcards).minutes, attempt)

    def _chunk(self, wildcards: Any) -> Any:
        return self.project.studies[wildcards.study]["chunks"][int(wildcards.chunk)]
