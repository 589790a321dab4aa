title: How often a peak is claimed at the 5% level in AR(1) noise, and how well a real one is placed
replications: 1000
cost: 0.12
target: [0, 0.075]
series: [{process: $noise}]
length: $length
times: $times
analyses: [{measure: find_periods}]
cases:
  - vary:
      length: [50, 300]
      noise: {white: {}, AR(0.5): {ar: [0.5]}, AR(0.9): {ar: [0.9]}}
      times: {even: {}, uneven: {uneven: 3}}
  - vary:
      length: [200]
      noise: {period 10 in white noise: {model: sinusoid, frequency: 0.6283185307, amplitude: 0.5}}
      times: {even: {}, uneven: {uneven: 3}}
    target: [0.92, 0.98]
    analyses: [{measure: find_periods, period: 10, at_most: 500}]
