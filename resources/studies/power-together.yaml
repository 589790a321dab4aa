title: Power of the default ratio test for series that share their noise
replications: 1000
cost: 0.04
target: [0.8, 1]
length: 200
together: {correlation: 0.9}
series: [{process: {ar: [0.5]}}, {process: $second}]
analyses: [{measure: compare, order: [2, aic]}]
cases:
  - vary: {second: {AR(0.65): {ar: [0.65]}, "AR(0.5), sd 1.15": {ar: [0.5], sd: 1.15}}}
