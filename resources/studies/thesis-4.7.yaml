title: Clustering six mixed groups, raw periodograms
published: ../published/thesis-4.7.tsv
cost: 0.04
vary:
  length: [50, 100, 500]
  order: [2, 3, 4, 5]
length: $length
series:
  - count: 4
    process: {model: sinusoid, frequency: {uniform: [0.19, 0.21]}, sd: 2}
  - count: 4
    process: {ar: [{uniform: [0.07, 0.09]}], ma: [{uniform: [-0.01, 0.01]}], sd: 1.5}
  - count: 4
    process: {model: exp, cepstrum: [{uniform: [0.09, 0.11]}, {uniform: [-0.2, -0.18]}, {uniform: [0.17, 0.19]}]}
  - count: 4
    process: {ar: [{uniform: [-0.71, -0.69]}, {uniform: [0.19, 0.21]}], ma: [{uniform: [-0.18, -0.16]}], sd: 0.7}
  - count: 4
    process: {sd: 1.1}
  - count: 6
    process: {ar: [{uniform: [0.29, 0.31]}, {uniform: [0.19, 0.21]}], ma: [{uniform: [-0.01, 0.01]}], sd: 1.3}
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
    cause: The thesis seems to draw one frequency for the cosine and another for the sine. See cause-4.8.
    expected: true
