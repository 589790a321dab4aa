title: Coverage of the ratio model's 95% intervals and bands for series recorded together
replications: 1000
cost: 0.04
target: [0.92, 0.98]
series: [{count: $series, process: $noise}]
length: $length
together: $shared
analyses: [{measure: coverage, order: 2}]
cases:
  - vary:
      series: [3]
      length: [200]
      noise: {AR(0.5): &mild {ar: [0.5]}}
      shared:
        correlation 0.5: {correlation: 0.5}
        correlation 0.9: &most {correlation: 0.9}
        "correlation 0.9, lag 3": {correlation: 0.9, lag: 3}
        "curve, seasons": {curve: 12, season: 3}
  - vary: {series: [2], length: [50], noise: {AR(0.5): *mild}, shared: {correlation 0.9: *most}}
  - vary: {series: [3], length: [200], noise: {ARCH(1): {model: garch, omega: 0.2, alpha: 0.5}}, shared: {none: {}}}
