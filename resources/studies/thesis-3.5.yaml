title: Power of the chi-square likelihood-ratio test for four different ARMA series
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
  - {measure: likelihood_ratio, order: [2, 3, 4, 5, 6], smooth: [0, 5]}
differences:
  - where: {smooth: 5}
    cause: The thesis seems to use the degrees of freedom of three series here, not four. See cause-3.5.
    expected: true
