title: Exact cepstral coefficients of AR(1) processes
published: ../published/thesis-2.1.tsv
cost: 0.00001
vary:
  parameters: [-0.8, -0.5, -0.3, -0.1, 0.1, 0.3, 0.5, 0.8]
series: [{process: {ar: [$parameters]}}]
analyses: [{measure: cepstrum}]
