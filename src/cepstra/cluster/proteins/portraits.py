"""What each group is: its logo, its course, and a sentence."""

from dataclasses import dataclass, replace

from cepstra.cluster.proteins.classifier import Classifier
from cepstra.cluster.proteins.logos import Logo, logo_of
from cepstra.cluster.proteins.stretches import Course, course_of
from cepstra.core.arrays import Floats
from cepstra.distance.alignment import Codes

_KINDS = {
    "hydrophobic": "hydrophobic",
    "positive": "positively charged",
    "negative": "negatively charged",
}


@dataclass(frozen=True, eq=False)
class Portrait:
    """A `background` shares no signal: its sequences are as likely shuffled as they are."""

    logo: Logo
    course: Course
    background: bool

    @property
    def mark(self) -> str:
        """What tells the group at a glance."""
        longest = max(self.course.stretches, key=lambda one: one.length, default=None)
        if self.logo.consensus or self.background:
            return self.logo.consensus or "no shared signal"
        return f"a {_KINDS[longest.kind]} stretch" if longest else "a diffuse signal"

    @property
    def trait(self) -> str:
        parts = []
        if self.logo.consensus:
            place = f" near residue {self.logo.anchor}" if self.logo.anchor else ""
            parts.append(f"the motif {self.logo.consensus}{place}")
        parts += (
            f"{one.length} {_KINDS[one.kind]} residues from residue {one.start}"
            for one in self.course.stretches
        )
        sentences = [] if self.logo.consensus else ["Shares no motif."]
        return " ".join(sentences + [f"Has {'; '.join(parts)}."] * bool(parts))


def portrait_of(classifier: Classifier, group: int, codes: Codes, weights: Floats) -> Portrait:
    """From some members of the group, with their weights."""
    members, background = replace(classifier.sample_of(codes), weights=weights), classifier.silent
    logo = logo_of(members, None if background[group] else classifier.chains[group])
    course = course_of(members.codes, weights, members.ends)
    return Portrait(logo, course, bool(background[group]))
