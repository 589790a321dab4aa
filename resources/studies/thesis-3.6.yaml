title: Ratio-model estimates for three ARCH(1) series, raw periodograms
published: ../published/thesis-3.6.tsv
cost: 0.005
vary:
  length: [50, 100, 500]
length: $length
series:
  - {count: 3, process: {model: garch, omega: 0.2, alpha: 0.5}}
analyses:
  - {measure: estimates, order: [2, 3, 4, 5], smooth: 0}
