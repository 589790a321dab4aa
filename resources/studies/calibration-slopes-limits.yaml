title: Size of the comparison of three trends where the noise is not as its models suppose
cost: 0.02
target: [0.025, 0.075]
length: 76
analyses: [{measure: compare_trends}]
cases:
  - vary: {noise: ["white, AR(0.3) and AR(0.8)"]}
    series: [{}, {process: {ar: [0.3]}}, {process: {ar: [0.8]}}]
  - vary: {noise: [t(3) innovations]}
    series: [{count: 3, process: {ar: [0.5], df: 3}}]
  - vary: {noise: [one 30 times as large]}
    series: [{count: 3, scale: [1, 1, 30], process: {ar: [0.5]}}]
    together: {correlation: 0.5}
  - vary: {noise: [shared at a lag of 3]}
    series: [{count: 3, process: {ar: [0.5]}}]
    together: {correlation: 0.9, lag: 3}
