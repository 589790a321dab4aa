format_version: 1
seed: 3
out: output
datasets:
  traces:
    note: Simulated.
    files: ["simulated*.csv"]
    labels: {file: labels.tsv, column: label}
    read: {time: year, missing: [-999]}
    prepare: {start: 1901, end: 1940, max_gap: 2, detrend: 1}
    spectrum: {smooth: [0, 5], ar_criterion: bic}
    compare:
      order: [aic, 1]
      hypothesis: equal
      statistic: lr
      reference: c
      adjustment: holm
      pairwise: true
    cluster: {distance: [cepstral, autocorrelation], order: 2, linkage: diana, k: 2, export: true}
    trends: {degree: 1, method: [calibrated, published], window: auto, replications: 199}
