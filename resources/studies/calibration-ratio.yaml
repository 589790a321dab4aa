title: Size of the default ratio test at the 5% level, beside the chi-square reference
replications: 2000
cost: 0.5
target: [0.03, 0.075]
series: [{count: $series, process: $noise}]
length: $length
analyses: [{measure: compare, order: 2, smooth: 0}]
cases:
  - vary: {series: [2], length: [50, [100, 50]], noise: {white: &white {}}}
    analyses: &chosen [{measure: compare, order: aic, smooth: 0}]
  - vary: {series: [2], length: [50], noise: {AR(0.9): &strong {ar: [0.9]}}}
    analyses: *chosen
  - vary:
      series: [2]
      length: [50]
      noise:
        AR(0.5): &mild {ar: [0.5]}
        "ARMA(1,1)": &mixed {ar: [0.5], ma: [0.4]}
        "AR(0.5), t(8)": &heavy {ar: [0.5], df: 8}
  - vary: {series: [3], length: [50], noise: {AR(0.5): *mild}}
    analyses: [{measure: compare, order: 6, smooth: 5}]
  - vary: {series: [3], length: [100], noise: {AR(0.9): *strong}}
    analyses: [{measure: compare, order: aic, smooth: 5}]
  - vary: {series: [3], length: [200], noise: {"AR(0.5), t(8)": *heavy}}
    analyses:
      - {measure: compare, order: 2, smooth: 0, statistic: [wald, score]}
      - {measure: compare, order: 2, smooth: 0, hypothesis: proportional}
  - vary: {series: [3], length: [1000], noise: {AR(0.9): *strong}}
  - vary: {series: [30], length: [50], noise: {"AR(0.5), t(8)": *heavy}}
    analyses: *chosen
  - vary: {series: [30], length: [200], noise: {"ARMA(1,1)": *mixed}}
    analyses: [{measure: compare, order: 3, smooth: 7}]
  - vary: {series: [208], length: [50], noise: {white: *white}}
    analyses: [{measure: compare, order: 5, smooth: 0}]
  - vary: {series: [208], length: [50], noise: {"AR(0.9), t(8)": {ar: [0.9], df: 8}}}
    analyses: [{measure: compare, order: 5, smooth: 5}]
  - vary:
      series: [2]
      length: [[100, 50], [200, 130], [1000, 730], [2000, 100]]
      noise: {AR(0.9): *strong}
  - vary: {series: [2], length: [[1000, 730], [2000, 100]], noise: {"AR(0.5), t(8)": *heavy}}
    analyses: [{measure: compare, order: 2, smooth: 5}]
