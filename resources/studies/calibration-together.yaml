title: Size at the 5% level of the default ratio test for series recorded together
replications: 1000
cost: 0.2
target: [0.025, 0.075]
series: [{count: $series, process: $noise}]
length: $length
together: $shared
analyses: [{measure: compare, order: aic}]
cases:
  - vary:
      series: [2]
      length: [200]
      noise: {AR(0.5): &mild {ar: [0.5]}}
      shared: {correlation 0.5: &half {correlation: 0.5}, correlation 0.9: &most {correlation: 0.9}}
  - vary: {series: [2], length: [50], noise: {AR(0.9): {ar: [0.9]}}, shared: {correlation 0.9: *most}}
  - vary: {series: [2], length: [[200, 130]], noise: {AR(0.5): *mild}, shared: {correlation 0.9: *most}}
  - vary: {series: [30], length: [100], noise: {AR(0.5): *mild}, shared: {correlation 0.5: *half}}
  - vary: {series: [3], length: [200], noise: {ARCH(1): {model: garch, omega: 0.2, alpha: 0.5}}, shared: {correlation 0.9: *most}}
  - vary: {series: [5], length: [100], noise: {"AR(0.5), exponential": {ar: [0.5], skew: 2}}, shared: {correlation 0.5: *half}}
    analyses: &pairs [{measure: compare, order: aic}, {measure: compare_pairs}]
  - vary: {series: [5], length: [200], noise: {AR(0.5): *mild}, shared: {"correlation 0.9, lag 3": {correlation: 0.9, lag: 3}}}
    analyses: *pairs
  - vary:
      series: [3]
      length: [120]
      noise: {AR(0.5): *mild}
      shared:
        line: {slope: 4}
        "curve, correlation 0.5": {curve: 12, correlation: 0.5}
        seasons: {season: 3}
        "curve, seasons, correlation 0.9": {curve: 12, season: 3, correlation: 0.9}
