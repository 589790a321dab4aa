title: Ratio-model estimates for three EXP(2) series
published: ../published/thesis-3.3.tsv
cost: 0.002
vary:
  length: [50, 100, 500]
length: $length
series:
  - {count: 2, process: {model: exp, cepstrum: [-0.5, -0.9, 0.4]}}
  - {process: {model: exp, cepstrum: [0.5, 0.3, 0.15]}}
analyses:
  - {measure: estimates, order: 2, smooth: [0, 5]}
