title: Clustering sinusoids and white noise, raw periodograms
published: ../published/thesis-4.3.tsv
cost: 0.02
vary:
  length: [50, 100, 500]
  order: [2, 3, 4, 5]
length: $length
series:
  - count: 6
    process: {model: sinusoid, frequency: {uniform: [0.97, 1.03]}, sd: 1.3}
  - count: 7
    process: {sd: 0.7}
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
  - where: {distance: [J, NP, LNP, ABSNP, ABSLNP]}
    cause: The thesis seems to draw one frequency for the cosine and another for the sine. See cause-4.3.
    expected: true
