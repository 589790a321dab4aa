title: Size of the default ratio test at the 5% level for ARCH, GARCH and skewed series
replications: 1000
cost: 0.2
target: [0.025, 0.075]
series: [{count: $series, process: $noise}]
length: $length
analyses: [{measure: compare, order: [2, aic]}]
cases:
  - vary: {series: [3], length: [200], noise: {ARCH(1): &arch {model: garch, omega: 0.2, alpha: 0.5}}}
    analyses: &both
      - {measure: compare, order: [2, aic]}
      - {measure: compare, order: 2, hypothesis: proportional}
  - vary: {series: [208], length: [50], noise: {ARCH(1): *arch}}
    analyses: *both
  - vary: {series: [3], length: [200, 500], noise: {"GARCH(1,1)": {model: garch, omega: 0.05, alpha: 0.1, beta: 0.85}}}
    analyses: [{measure: compare, order: aic}]
  - vary: {series: [2080], length: [50], noise: {exponential: {skew: 2}}}
    analyses: [{measure: compare, order: 2, at_most: 400}]
