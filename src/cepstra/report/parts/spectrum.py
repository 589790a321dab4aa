"""Each series' own spectrum and model."""

from cepstra.report.blocks import Data, Part, Results
from cepstra.report.figures.spectra import residual_figure, spectra_figure
from cepstra.report.words import joined


def part_of(spectrum: Results, data: Data) -> Part:
    summary, time_scale, part = spectrum.summary, data.time_scale, Part("Each series' spectrum")
    part.add_notes(summary["notes"])
    part.add_figure(spectra_figure, spectrum.view, summary["smooth"], data.count, time_scale)
    method = "Periodograms were computed at the Fourier frequencies, without taper or padding"
    if widths := [str(width) for width in summary["smooth"] if width > 1]:
        method += f", and smoothed by a modified Daniell window of {joined(widths)} points"
    part.methods.append(method + ".")
    if "bandwidths" in summary:
        widths = [f"{width:g}" for width in summary["bandwidths"]]
        part.methods.append(
            "Spectra were estimated with adaptively weighted Slepian tapers (Thomson 1982) of "
            f"time-bandwidth {joined(widths)}."
        )
    if "ar_criterion" in summary:
        criterion = summary["ar_criterion"].upper()
        part.add_table(
            f"Each series' autoregression, by {criterion}.", spectrum.tables["ar_models"]
        )
        part.add_table("The autoregressions' coefficients.", spectrum.tables.get("ar_coefficients"))
        part.add_figure(residual_figure, spectrum.view)
        part.methods.append(
            f"Autoregressions were fitted by Yule-Walker, with the order by {criterion}."
        )
    if "exp_models" in spectrum.tables:
        model = (
            "FEXP model (Beran 1994)" if summary["long_memory"] else "EXP model (Bloomfield 1973)"
        )
        part.add_table(f"The {model} of each series.", spectrum.tables["exp_models"])
        part.methods.append(f"The {model} was fitted to each periodogram as a gamma GLM.")
    return part
