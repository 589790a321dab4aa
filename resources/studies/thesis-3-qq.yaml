title: QQ plots of estimates and statistics for four ARMA(1,1) series (Figures 3.1 to 3.4)
cost: 0.002
qq: true
length: 100
series:
  - {count: 4, process: {ar: [0.5], ma: [0.1]}}
analyses:
  - {measure: estimates, order: 2, smooth: [0, 5]}
  - {measure: likelihood_ratio, order: [2, 4, 6], smooth: [0, 5]}
