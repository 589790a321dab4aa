title: Exact cepstral coefficients of ARMA(1,1) processes
published: ../published/thesis-2.3.tsv
cost: 0.00001
vary:
  parameters: # The thesis' (φ, ψ). It subtracts the moving average.
    "-0.3, 0.5": {ar: [-0.3], ma: [-0.5]}
    "-0.8, 0.3": {ar: [-0.8], ma: [-0.3]}
    "-0.1, 0.8": {ar: [-0.1], ma: [-0.8]}
    "0.3, 0.6": {ar: [0.3], ma: [-0.6]}
    "0.4, 0.4": {ar: [0.4], ma: [-0.4]}
series: [{process: $parameters}]
analyses: [{measure: cepstrum}]
