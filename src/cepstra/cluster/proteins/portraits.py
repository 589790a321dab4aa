"""What a group of proteins is: its logo, its hydropathy profile, and a sentence.

The report loads these types, so this module imports no compiled code.
"""

from dataclasses import dataclass

import numpy as np

from cepstra.core.arrays import Floats, Integers

_KINDS = {
    "hydrophobic": "hydrophobic",
    "positive": "positively charged",
    "negative": "negatively charged",
}


@dataclass(frozen=True, eq=False)
class Logo:
    """`shares` has a row a column and `positions` numbers those, as they stand in a typical member.

    `members` is the number of unrelated sequences behind each column. `consensus` is empty if no
    motif is shared. `anchor` is the position that the members are aligned on, or 0 for none.
    """

    shares: Floats
    members: Floats
    positions: Integers
    anchor: int
    consensus: str

    @property
    def bits(self) -> Floats:
        """The letters' heights: each column's information, less the part that is due to chance."""
        entropy = -(self.shares * np.log2(np.maximum(self.shares, 1e-12))).sum(axis=1)
        letters = self.shares.shape[1]
        by_chance = (letters - 1) / (2 * np.log(2) * np.maximum(self.members, 1))
        return self.shares * np.maximum(np.log2(letters) - entropy - by_chance, 0)[:, None]


@dataclass(frozen=True)
class Stretch:
    """`kind` is "hydrophobic", "positive" or "negative". `start` (from 1) and `length` are the
    members' medians, and half of them have a length from `shortest` to `longest`.
    """

    kind: str
    start: int
    length: int
    shortest: int
    longest: int


@dataclass(frozen=True, eq=False)
class HydropathyProfile:
    """By position: the mean and quartiles of Kyte-Doolittle hydropathy, and the mean charge."""

    hydropathy: Floats
    low: Floats
    high: Floats
    charge: Floats
    stretches: tuple[Stretch, ...]


@dataclass(frozen=True, eq=False)
class Portrait:
    """A `background` shares no signal: its sequences are as likely shuffled as they are."""

    logo: Logo
    profile: HydropathyProfile
    background: bool

    @property
    def mark(self) -> str:
        """What tells the group at a glance."""
        longest = max(self.profile.stretches, key=lambda one: one.length, default=None)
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
            for one in self.profile.stretches
        )
        sentences = [] if self.logo.consensus else ["Shares no motif."]
        if parts:
            sentences.append(f"Has {'; '.join(parts)}.")
        return " ".join(sentences)
