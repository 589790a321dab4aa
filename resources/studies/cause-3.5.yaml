title: Table 3.5 with the degrees of freedom of three series in its smoothed rows
published: ../published/thesis-3.5.tsv
cost: 0.005
vary:
  length: [50, 100]
length: $length
series:
  - {count: 2, process: {ar: [0.5]}}
  - {process: {ar: [0.2, 0.6]}}
  - {process: {ar: [0.4], ma: [-0.1]}}
analyses:
  - {measure: likelihood_ratio, order: [2, 3, 4, 5, 6], smooth: 0}
  - {measure: likelihood_ratio, order: [2, 3, 4, 5, 6], smooth: 5, degrees_for: 3}
