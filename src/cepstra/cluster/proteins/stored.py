"""A run's groups as plain named arrays, from which a later run can assign new sequences."""

from collections.abc import Mapping, Sequence
from dataclasses import asdict, dataclass
from typing import Any

import numpy as np

from cepstra.cluster.proteins.chains import Chain
from cepstra.cluster.proteins.classifier import Classifier
from cepstra.cluster.proteins.frame import HEAD, LETTERS, TAIL, Frame
from cepstra.cluster.proteins.logos import Logo
from cepstra.distance.alignment import PADDING, WINDOW, Landmarks

_CHAIN = ("odds", "start", "stay")
_LOGO = ("shares", "members", "positions", "anchor", "consensus")
_LANDMARKS = ("codes", "odds", "cap", "centre", "axes")


@dataclass(frozen=True, eq=False)
class StoredGroups:
    classifier: Classifier
    logos: Sequence[Logo]
    traits: Sequence[str]

    def arrays(self) -> dict[str, Any]:
        model = self.classifier
        arrays = {f"frame_{name}": value for name, value in asdict(model.frame).items()}
        arrays |= {n: getattr(model, n) for n in ("background", "clouds", "sizes", "silent")}
        arrays |= {f"chain_{n}": [getattr(chain, n) for chain in model.chains] for n in _CHAIN}
        if model.landmarks:
            arrays |= {f"landmark_{name}": getattr(model.landmarks, name) for name in _LANDMARKS}
        for number, logo in enumerate(self.logos, 1):
            arrays |= {f"logo_{number}_{name}": getattr(logo, name) for name in _LOGO}
        return arrays | {"traits": list(self.traits)}

    @classmethod
    def from_arrays(cls, arrays: Mapping[str, Any]) -> "StoredGroups":
        """Raises KeyError or ValueError if they are not such arrays."""
        _check(arrays)

        def parts(prefix: str, names: Sequence[str]) -> list[Any]:
            found = (arrays[f"{prefix}_{name}"] for name in names)
            return [one if one.ndim else one.item() for one in found]

        chains = tuple(Chain(*one) for one in zip(*parts("chain", _CHAIN), strict=True))
        landmarks = Landmarks(*parts("landmark", _LANDMARKS)) if "landmark_axes" in arrays else None
        frame = Frame(*parts("frame", ("ends", "width", "initiator")))
        groups = (arrays[name] for name in ("clouds", "sizes", "silent"))
        return cls(
            Classifier(frame, arrays["background"], landmarks, chains, *groups),
            [Logo(*parts(f"logo_{number + 1}", _LOGO)) for number in range(len(chains))],
            arrays["traits"].tolist(),
        )


def _check(arrays: Mapping[str, Any]) -> None:
    """The compiled loops trust every size."""
    k, _, states = arrays["chain_stay"].shape
    count, axes = arrays["landmark_axes"].shape if "landmark_axes" in arrays else (0, 0)
    width = int(arrays["frame_width"])
    shapes = {
        "background": (LETTERS,),
        "chain_odds": (k, 1, LETTERS, states),
        "chain_start": (k, 1, states),
        "chain_stay": (k, 1, states),
        "clouds": (1, k, (axes + 1) ** 2),
        "sizes": (k,),
        "silent": (k,),
    }
    if count:
        shapes |= {"landmark_codes": (count, width), "landmark_centre": (count,)}
        shapes["landmark_odds"] = (PADDING + 1, PADDING + 1)
    for name, shape in shapes.items():
        if arrays[name].shape != shape or not np.isfinite(arrays[name]).all():
            raise ValueError(f"{name} is damaged")
    fits = width == HEAD + TAIL if arrays["frame_ends"] else 0 < width <= WINDOW
    if not (fits and k and states and arrays["traits"].shape == (k,)):
        raise ValueError("its sizes do not agree")
    if count and arrays["landmark_codes"].max() > PADDING:
        raise ValueError("landmark_codes is damaged")
