title: Clustering three ARMA groups, smoothed periodograms
published: ../published/thesis-4.2.tsv
cost: 0.02
vary:
  length: [50, 100, 500]
  order: [2, 3, 4, 5]
length: $length
series:
  - count: 4
    process: {ar: [{uniform: [-0.61, -0.59]}]}
  - count: 4
    process: {ar: [{uniform: [-0.61, -0.59]}, {uniform: [0.29, 0.31]}], sd: 2}
  - count: 5
    process: {ar: [{uniform: [-0.51, -0.49]}], ma: [{uniform: [0.16, 0.18]}], sd: 0.5}
analyses:
  - {measure: similarity, order: $order, smooth: 5}
differences:
  - where: {distance: PVAL, length: 500}
    cause: The thesis' program gives its chi-square approximation the distance, not its square.
    expected: true
