"""What the arguments after `--` ask of Snakemake."""

import os
import re
from dataclasses import dataclass
from pathlib import Path

from cepstra.settings.document import canonical

_QUESTION = re.compile(
    r"--(dry|list|summary|detailed-summary|dag|d3dag|rulegraph|filegraph|lint|help|version|report$)"
    r"|-[pqrkF]*[nSDlhv][pqrkF]*$"
)
_UPKEEP = re.compile(r"--(touch|delete-|unlock|cleanup-)|-t$")


@dataclass(frozen=True)
class PassedOn:
    words: list[str]
    out: Path

    @property
    def asks(self) -> bool:
        """A question changes nothing, and Snakemake's output is its answer."""
        return any(map(_QUESTION.match, self.words))

    @property
    def runs_jobs(self) -> bool:
        return not self.asks and not any(map(_UPKEEP.match, self.words))

    @property
    def deletes_results(self) -> bool:
        return "--delete-all-output" in self.words and not self.asks

    @property
    def has_targets(self) -> bool:
        return self.translated() != self.words

    def translated(self) -> list[str]:
        """Snakemake works in the results folder, and users name files from where they stand."""
        before = ["", *self.words]
        return [self._translated(*pair) for pair in zip(self.words, before, strict=False)]

    def _translated(self, word: str, before: str) -> str:
        if before == "--report" and not word.startswith("-"):
            return str(Path(word).absolute())
        path = canonical(Path(word))
        names_a_file = "/" in word or word.endswith(".html")
        if names_a_file and not before.endswith("profile") and path.is_relative_to(self.out):
            return os.path.relpath(path, self.out)
        return word
