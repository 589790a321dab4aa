"""Write the bundled example's inputs: `python resources/make_example.py [FOLDER]`.

resources/example/README.md says what each file is.
"""

import sys
from pathlib import Path

import numpy as np

from cepstra import simulate
from cepstra.core.seeds import stream

SEED = 1

# Savvides (2008): mean absorbance (3.7.2), AR coefficients (Table 3.8), and the log innovation
# variance relative to 865 nm (a_0 in Table 3.9, raw periodogram).
TRACES = {
    "465 nm": (
        0.14,
        [0.031, 0.155, 0.028, 0.131, 0.003, 0.11, 0.027, 0.147, 0.061, 0.092, 0.018, 0.076],
        -5.161,
    ),
    "665 nm": (
        0.538,
        [0.096, 0.005, 0.01, 0.052, -0.026, 0.094, -0.042, 0.079, -0.02, 0.139],
        -4.996,
    ),
    "865 nm": (1.14, [], 0.0),
}
NOISE_AT_865_NM = 0.002  # The thesis gives ratios only.

# Each region is (shortest, longest, residues to draw from, repeated by weight).
MATURE = (70, 70, "AAAADDDEEEFGGGGHIIKKKLLLMNNPPPQQRRSSSTTTVVVWY")
CLEAVAGE = [(2, 4, "AAGPQSST"), (1, 1, "AAAV"), (1, 1, "FHLQS"), (1, 1, "A")]
PEPTIDES = {
    "Sec-like": [(2, 5, "KKKKRNSTI"), (11, 15, "LLLLLLAAAVVIIFS"), *CLEAVAGE],
    "Tat-like": [
        (6, 16, "DDEGHKNNPQRSSTT"),
        *[(1, 1, residues) for residues in ("ST", "R", "R", "DGNQS", "FFL", "LLIM", "KKG")],
        (13, 18, "AAAAAGGGGLLLSTV"),
        *CLEAVAGE,
    ],
}


def peptides(each: int = 40, length: int = 70) -> dict[str, str]:
    rng = stream(SEED, "peptides")
    fasta, labels = "", "series\tlabel\n"
    for number, kind in enumerate(list(PEPTIDES) * each, 1):
        sequence = "M" + "".join(
            "".join(rng.choice(list(residues), rng.integers(shortest, longest + 1)))
            for shortest, longest, residues in [*PEPTIDES[kind], MATURE]
        )
        fasta += f">sim{number:02} simulated {kind} peptide\n{sequence[:length]}\n"
        labels += f"sim{number:02}\t{kind}\n"
    return {"simulated_peptides.fasta": fasta, "simulated_peptides.labels.tsv": labels}


def photometer(length: int = 1000) -> dict[str, str]:
    traces = [
        mean
        + simulate.arma(
            ar, length=length, sd=NOISE_AT_865_NM * np.exp(level / 2), seed=stream(SEED, name)
        )[0]
        for name, (mean, ar, level) in TRACES.items()
    ]
    lines = ["# Simulated absorbance traces", ",".join(["Time (s)", *TRACES])]
    for t, row in enumerate(zip(*traces, strict=True)):
        lines.append(",".join([f"{t / 10:.1f}", *(f"{value:.6f}" for value in row)]))
    return {"simulated_photometer.csv": "\n".join(lines) + "\n"}


def sea_temperature() -> dict[str, str]:
    from statsmodels.datasets import elnino

    months = {"MAR": "March", "JUN": "June", "SEP": "September", "DEC": "December"}
    table = elnino.load_pandas().data.astype({"YEAR": int}).set_index("YEAR")[list(months)]
    table = table.rename(columns=lambda month: f"SST in {months[month]} (°C)").rename_axis("Year")
    credit = "# Nino 1+2 sea surface temperature. NOAA ERSST v3b, public domain.\n"
    return {"nino12_sst.csv": credit + table.to_csv(lineterminator="\n")}


def carbon_dioxide() -> dict[str, str]:
    from statsmodels.datasets import co2

    table = co2.load_pandas().data.set_axis(["CO2 (ppm)"], axis=1).rename_axis("Date")
    credit = "# Weekly CO2 in the air at Mauna Loa. Keeling and Whorf (2004), public domain.\n"
    return {"mauna_loa_co2.csv": credit + table.to_csv(lineterminator="\n")}


if __name__ == "__main__":
    folder = Path(sys.argv[1]) if len(sys.argv) > 1 else Path(__file__).parent / "example"
    for name, text in (peptides() | photometer() | sea_temperature() | carbon_dioxide()).items():
        (folder / name).write_text(text, encoding="utf-8")
