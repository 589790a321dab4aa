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
    cause: The thesis' program gives its chi-square approximation the distance, not its square.
    expected: true
  - where: {distance: [J, NP, LNP, ABSNP, ABSLNP]}
    cause: Periodogram distances differ in the examples with sinusoids, for a reason not found.
    expected: true
