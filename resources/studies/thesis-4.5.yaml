title: Clustering ARCH, GARCH and AR groups, raw periodograms
published: ../published/thesis-4.5.tsv
cost: 0.02
vary:
  length: [50, 100, 500]
  order: [2, 3, 4, 5]
length: $length
series:
  - count: 4
    process: {model: garch, omega: 1.0e-6, alpha: {uniform: [0.69, 0.71]}}
  - count: 4
    process: {model: garch, omega: 1.0e-6, alpha: {uniform: [0.39, 0.41]}, beta: {uniform: [0.49, 0.51]}}
  - count: 5
    process: {ar: [{uniform: [-0.61, -0.59]}]}
analyses:
  - {measure: similarity, order: $order, smooth: 0}
differences:
  - where: {distance: PVAL, length: 500}
    cause: &pvalue >-
      Cause not found. These p-values saturate, so the score turns on small changes of their variance;
      most published cells behave as if it were 10 to 30% larger.
    expected: true
  - where: {distance: PVAL}
    cause: *pvalue
