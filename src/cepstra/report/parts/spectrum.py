"""Each series' own spectrum and model."""

from cepstra.report.blocks import Data, Part, Results
from cepstra.report.figures.spectra import residual_figure, spectra_figure
from cepstra.report.words import joined
from cepstra.spectra.description import SpectrumAnalysis


def part_of(results: Results[SpectrumAnalysis], data: Data) -> Part:
    spectra, tables, part = results.result, results.tables, Part("Each series' spectrum")
    part.add_notes(spectra.notes)
    part.add_figure(spectra_figure, spectra, data.count, data.time_scale)
    method = "Periodograms were computed at the Fourier frequencies, without taper or padding"
    if widths := [str(width) for width in spectra.widths if width > 1]:
        method += f", and smoothed by a modified Daniell window of {joined(widths)} points"
    part.methods.append(method + ".")
    if bandwidths := [f"{width:g}" for width in spectra.bandwidths]:
        part.methods.append(
            "Spectra were estimated with adaptively weighted Slepian tapers (Thomson 1982) of "
            f"time-bandwidth {joined(bandwidths)}."
        )
    if spectra.residuals:
        criterion = spectra.residuals.criterion.upper()
        part.add_table(f"Each series' autoregression, by {criterion}.", tables["ar_models"])
        part.add_table("The autoregressions' coefficients.", tables.get("ar_coefficients"))
        part.add_figure(residual_figure, spectra.residuals, spectra.names)
        part.methods.append(
            f"Autoregressions were fitted by Yule-Walker, with the order by {criterion}."
        )
    if spectra.exp_fits:
        model = "FEXP model (Beran 1994)" if spectra.long_memory else "EXP model (Bloomfield 1973)"
        part.add_table(f"The {model} of each series.", tables["exp_models"])
        part.methods.append(f"The {model} was fitted to each periodogram as a gamma GLM.")
    return part
