title: Ratio-model estimates for four different ARMA series
published: ../published/thesis-3.4.tsv
cost: 0.002
vary:
  length: [50, 100, 500]
length: $length
series:
  - {count: 2, process: {ar: [0.5]}}
  - {process: {ar: [0.2, 0.6]}}
  - {process: {ar: [0.4], ma: [-0.1]}}
analyses:
  - {measure: estimates, order: 2, smooth: [0, 5]}
