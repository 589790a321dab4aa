title: Size of the chi-square likelihood-ratio test for three equal AR(1) series
published: ../published/thesis-3.2.tsv
cost: 0.01
qq: true
vary:
  length: [50, 100, 500]
length: $length
series:
  - {count: 3, process: {ar: [0.5]}}
analyses:
  - {measure: likelihood_ratio, order: [2, 3, 4, 5, 6], smooth: [0, 5]}
differences:
  - where: {length: 500, smooth: 5, order: 5, level: 0.01}
    cause: The thesis prints 0.090 for about 0.009.
    expected: true
