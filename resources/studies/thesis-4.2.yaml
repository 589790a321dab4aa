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
    cause: &pvalue >-
      Cause not found. These p-values saturate, so the score turns on small changes of their variance;
      most published cells behave as if it were 10 to 30% larger.
    expected: true
  - where: {distance: PVAL}
    cause: *pvalue
