"""Spectra of single series: periodograms, autoregressions and cepstra."""
