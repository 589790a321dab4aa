title: Size of the calibrated trend test at the 5% level, beside the published one
cost: 1
target: [0.02, 0.075]
vary:
  length: [66, 200]
  series: [2, 3, 10]
  noise:
    white: {}
    AR(0.5): {ar: [0.5]}
    AR(0.8): {ar: [0.8]}
    AR(2): {ar: [0.5, 0.3]}
    "ARMA(1,1)": {ar: [0.5], ma: [0.4]}
  scales: {equal: 1, unequal: [1, 2, 3]}
length: $length
series: [{count: $series, process: $noise, scale: $scales, slope: 4}]
analyses:
  # 79 draws make a test of the same level as the default 1,000, in a fraction of the time.
  - {measure: sync_test, method: calibrated, replications: 79}
  - {measure: sync_test, method: published, replications: 79, at_most: 200}
