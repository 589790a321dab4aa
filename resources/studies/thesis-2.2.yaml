title: Exact cepstral coefficients of AR(2) processes
published: ../published/thesis-2.2.tsv
cost: 0.00001
vary:
  parameters: [[-0.3, 0.5], [-0.8, 0.3], [-0.1, 0.8], [0.3, 0.6], [0.4, 0.4]]
series: [{process: {ar: $parameters}}]
analyses: [{measure: cepstrum}]
