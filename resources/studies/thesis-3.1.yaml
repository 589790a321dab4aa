title: Ratio-model estimates for three equal AR(1) series
published: ../published/thesis-3.1.tsv
cost: 0.002
qq: true
vary:
  length: [50, 100, 500]
length: $length
series:
  - {count: 3, process: {ar: [0.5]}}
analyses:
  - {measure: estimates, order: 2, smooth: [0, 5]}
