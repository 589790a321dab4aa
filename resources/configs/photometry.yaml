# The photometry analysis of Savvides (2008, section 3.7.2): an autoregression of each trace, the
# AIC against p, and estimates and tests for raw, five-point and seven-point periodograms.
# It runs on the simulated traces as it stands. Point `files` at your own.
format_version: 1
datasets:
  photometry:
    note: Simulated absorbance traces, after Tables 3.8 and 3.9 of Savvides (2008).
    files: [../example/simulated_photometer.csv]
    spectrum: {smooth: [0, 5, 7], ar_criterion: aic}
    compare: {order: aic, pairwise: true, adjustment: bonferroni}
    cluster: false
