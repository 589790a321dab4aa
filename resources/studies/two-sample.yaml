title: Size and power of the four two-sample tests, side by side
cost: 0.5
length: $lengths
analyses:
  - {measure: compare, method: ratio, replications: 99}
  - {measure: compare, method: [log_periodogram, pooled, arma]}
vary:
  pair:
    white noise, twice: [{process: {}}, {process: {}}]
    AR(0.5), twice: [{process: {ar: [0.5]}}, {process: {ar: [0.5]}}]
    AR(0.9), twice: [{process: {ar: [0.9]}}, {process: {ar: [0.9]}}]
    AR(0.5) and AR(-0.5): [{process: {ar: [0.5]}}, {process: {ar: [-0.5]}}]
    AR(0.5) and AR(0.7): [{process: {ar: [0.5]}}, {process: {ar: [0.7]}}]
    white noise, sd 1 and 1.3: [{process: {}}, {process: {sd: 1.3}}]
  lengths: [[100, 50], [200, 200], [1000, 730]]
series: $pair
