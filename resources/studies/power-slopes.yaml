title: Power of the comparison of trends when one of three series differs, in AR(0.5) noise
cost: 0.05
length: 76
series:
  - {process: {ar: [0.5]}, slope: $rise, bump: $bump}
  - {process: {ar: [0.5]}, count: 2}
together: {correlation: $correlation, curve: $curve}
analyses: [{measure: compare_trends}]
cases:
  - {vary: {rise: 2, bump: 0, correlation: 0.8, curve: 0}, target: [0.85, 1]}
  - {vary: {rise: 3, bump: 0, correlation: 0.5, curve: 12}, target: [0.85, 1]}
  - {vary: {rise: 3, bump: 0, correlation: 0, curve: 0}, target: [0.6, 1]}
  - vary: {rise: 0, bump: [2, 3, 4], correlation: 0.8, curve: 12}
  - vary: {rise: 0, bump: [4, 6, 8], correlation: 0, curve: 0}
