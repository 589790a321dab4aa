title: Size of the ratio test at the 5% level for three ARCH(1) series
replications: 2000
cost: 0.1
vary:
  length: [100, 500]
length: $length
series: [{count: 3, process: {model: garch, omega: 0.2, alpha: 0.5}}]
analyses:
  - {measure: compare, order: 2, hypothesis: [equal, proportional]}
  - {measure: compare, order: 2, hypothesis: equal, robust: [true, false]}
