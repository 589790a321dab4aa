title: Coverage of the ratio model's 95% intervals and simultaneous bands
replications: 2000
cost: 0.05
target: [0.93, 0.97]
series: [{count: $series, process: $noise}]
length: $length
analyses: [{measure: coverage, order: 2, smooth: [0, 5]}]
cases:
  - vary:
      series: [3]
      length: [100]
      noise:
        white: {}
        AR(0.9): {ar: [0.9]}
        "ARMA(1,1)": {ar: [0.5], ma: [0.4]}
        "AR(0.5), t(8)": {ar: [0.5], df: 8}
  - vary: {series: [2], length: [1000, [200, 130]], noise: {AR(0.5): {ar: [0.5]}}}
  - vary: {series: [30], length: [100], noise: {AR(0.5): {ar: [0.5]}}}
