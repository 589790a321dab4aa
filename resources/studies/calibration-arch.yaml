title: Size of the ratio test at the 5% level for ARCH(1) series
replications: 2000
cost: 0.06
series: [{count: $series, process: {model: garch, omega: 0.2, alpha: 0.5}}]
length: $length
cases:
  - vary: {series: [3], length: [200]}
    analyses: [{measure: compare, order: 2, hypothesis: [equal, proportional]}]
  - vary: {series: [208], length: [50]}
    analyses: [{measure: compare, order: 2, hypothesis: [equal, proportional], at_most: 400}]
