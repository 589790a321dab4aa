title: Size and power of the tests of Caiado, Crato and Peña (2012), and of the default ratio test
cost: 2
conclusions: caiado
curves: {x: value, lines: method, panels: lengths, figures: case}
length: $lengths
analyses:
  - {measure: compare, method: [log_periodogram, pooled], level: 0.1}
  # These two cost far more. 99 shuffles keep the ratio test's level, and lose a little power.
  - {measure: compare, method: arma, level: 0.1, at_most: 200}
  - {measure: compare, method: ratio, level: 0.1, at_most: 200, replications: 99}
cases:
  - vary:
      case: [a]
      lengths: &lengths
        - [50, 50]
        - [100, 100]
        - [200, 200]
        - [500, 500]
        - [1000, 1000]
        - [2000, 2000]
        - [100, 50]
        - [150, 75]
        - [200, 100]
        - [500, 250]
        - [1000, 500]
        - [2000, 1000]
      value: [0.1, 0.3, 0.5, 0.7, 0.9]
    series: [{process: {ar: [0.5]}}, {process: {ar: [$value]}}]
  - vary:
      case: [b]
      lengths: *lengths
      # The paper subtracts the moving average, so its θ is -ma.
      value: {-0.1: 0.1, -0.3: 0.3, -0.5: 0.5, -0.7: 0.7, -0.9: 0.9}
    series: [{process: {ar: [0.2], ma: [0.5]}}, {process: {ar: [0.2], ma: [$value]}}]
  - vary: {case: [c], lengths: *lengths, value: [0, 0.2, 0.4, 0.6, 0.8]}
    series: [{process: {}}, {process: {ar: [$value]}}]
  - vary: {case: [d], lengths: *lengths, value: [0, 0.1, 0.2, 0.3, 0.4]}
    series: [{process: {ar: [0.5]}}, {process: {model: arfima, ar: [0.5], d: $value}}]
  - vary: {case: [e], lengths: *lengths, value: [0.7, 0.8, 0.9, 1.0]}
    series: [{process: {ar: [0.7]}}, {process: {ar: [$value]}}]
    analyses:
      - {measure: compare, method: [log_periodogram, pooled], level: 0.05}
      - {measure: compare, method: arma, level: 0.05, at_most: 200}
      - {measure: compare, method: ratio, level: 0.05, at_most: 200, replications: 99}
