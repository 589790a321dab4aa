title: Size of the comparison of trends, and coverage of slopes, at the 5% level
cost: 0.8
target: [0.025, 0.075]
length: $length
series: [{count: $series, process: $noise, scale: $scales}]
together: {correlation: $correlation, slope: 4, curve: $curve, season: $season}
times: {gaps: $gaps, per_year: $per_year}
analyses: [{measure: compare_trends}, {measure: trend_slopes}]
# Each length meets each noise twice, and the other factors rotate.
cases:
  - vary: {length: 40, series: 2, noise: &white {"white": {}}, correlation: 0, scales: &equal {equal: 1},
           curve: 0, season: 0, per_year: 1, gaps: 0.1}
  - vary: {length: 40, series: 3, noise: *white, correlation: 0.9, scales: &unequal {unequal: [1, 2, 3]},
           curve: 12, season: 3, per_year: 12, gaps: 0}
  - vary: {length: 40, series: 3, noise: &ar5 {"AR(0.5)": {ar: [0.5]}}, correlation: 0.5, scales: *equal,
           curve: 12, season: 0, per_year: 1, gaps: 0}
  - vary: {length: 40, series: 10, noise: *ar5, correlation: 0, scales: *unequal,
           curve: 0, season: 3, per_year: 12, gaps: 0.1}
  - vary: {length: 40, series: 10, noise: &ar8 {"AR(0.8)": {ar: [0.8]}}, correlation: 0.9, scales: *unequal,
           curve: 0, season: 0, per_year: 1, gaps: 0}
  - vary: {length: 40, series: 2, noise: *ar8, correlation: 0.5, scales: *equal,
           curve: 12, season: 0, per_year: 1, gaps: 0}
  - vary: {length: 40, series: 2, noise: &decays {"AR(0.5, 0.3)": {ar: [0.5, 0.3]}}, correlation: 0.5, scales: *unequal,
           curve: 12, season: 0, per_year: 1, gaps: 0}
  - vary: {length: 40, series: 3, noise: *decays, correlation: 0, scales: *equal,
           curve: 0, season: 0, per_year: 1, gaps: 0}
  - vary: {length: 40, series: 3, noise: &cyclic {"AR(0.6, -0.3)": {ar: [0.6, -0.3]}}, correlation: 0.9, scales: *equal,
           curve: 0, season: 3, per_year: 12, gaps: 0.1}
  - vary: {length: 40, series: 10, noise: *cyclic, correlation: 0.5, scales: *unequal,
           curve: 12, season: 0, per_year: 1, gaps: 0}
  - vary: {length: 40, series: 10, noise: &arma {"ARMA(0.5, 0.4)": {ar: [0.5], ma: [0.4]}}, correlation: 0, scales: *equal,
           curve: 12, season: 3, per_year: 12, gaps: 0}
  - vary: {length: 40, series: 2, noise: *arma, correlation: 0.9, scales: *unequal,
           curve: 0, season: 0, per_year: 1, gaps: 0.1}
  - vary: {length: 80, series: 3, noise: *white, correlation: 0.9, scales: *unequal,
           curve: 0, season: 0, per_year: 1, gaps: 0}
  - vary: {length: 80, series: 10, noise: *white, correlation: 0.5, scales: *equal,
           curve: 12, season: 0, per_year: 1, gaps: 0}
  - vary: {length: 80, series: 10, noise: *ar5, correlation: 0, scales: *unequal,
           curve: 12, season: 0, per_year: 1, gaps: 0}
  - vary: {length: 80, series: 2, noise: *ar5, correlation: 0.9, scales: *equal,
           curve: 0, season: 0, per_year: 1, gaps: 0}
  - vary: {length: 80, series: 2, noise: *ar8, correlation: 0.5, scales: *equal,
           curve: 0, season: 3, per_year: 12, gaps: 0.1}
  - vary: {length: 80, series: 3, noise: *ar8, correlation: 0, scales: *unequal,
           curve: 12, season: 0, per_year: 1, gaps: 0}
  - vary: {length: 80, series: 3, noise: *decays, correlation: 0, scales: *equal,
           curve: 12, season: 3, per_year: 12, gaps: 0}
  - vary: {length: 80, series: 10, noise: *decays, correlation: 0.9, scales: *unequal,
           curve: 0, season: 0, per_year: 1, gaps: 0.1}
  - vary: {length: 80, series: 10, noise: *cyclic, correlation: 0.5, scales: *unequal,
           curve: 0, season: 0, per_year: 1, gaps: 0}
  - vary: {length: 80, series: 2, noise: *cyclic, correlation: 0, scales: *equal,
           curve: 12, season: 3, per_year: 12, gaps: 0}
  - vary: {length: 80, series: 2, noise: *arma, correlation: 0.9, scales: *unequal,
           curve: 12, season: 0, per_year: 1, gaps: 0}
  - vary: {length: 80, series: 3, noise: *arma, correlation: 0.5, scales: *equal,
           curve: 0, season: 3, per_year: 12, gaps: 0}
  - vary: {length: 200, series: 10, noise: *white, correlation: 0.5, scales: *equal,
           curve: 0, season: 3, per_year: 12, gaps: 0.1}
  - vary: {length: 200, series: 2, noise: *white, correlation: 0, scales: *unequal,
           curve: 12, season: 0, per_year: 1, gaps: 0}
  - vary: {length: 200, series: 2, noise: *ar5, correlation: 0.9, scales: *equal,
           curve: 12, season: 3, per_year: 12, gaps: 0}
  - vary: {length: 200, series: 3, noise: *ar5, correlation: 0.5, scales: *unequal,
           curve: 0, season: 0, per_year: 1, gaps: 0.1}
  - vary: {length: 200, series: 3, noise: *ar8, correlation: 0, scales: *unequal,
           curve: 0, season: 0, per_year: 1, gaps: 0}
  - vary: {length: 200, series: 10, noise: *ar8, correlation: 0.9, scales: *equal,
           curve: 12, season: 3, per_year: 12, gaps: 0}
  - vary: {length: 200, series: 10, noise: *decays, correlation: 0.9, scales: *unequal,
           curve: 12, season: 0, per_year: 1, gaps: 0}
  - vary: {length: 200, series: 2, noise: *decays, correlation: 0.5, scales: *equal,
           curve: 0, season: 3, per_year: 12, gaps: 0}
  - vary: {length: 200, series: 2, noise: *cyclic, correlation: 0, scales: *equal,
           curve: 0, season: 0, per_year: 1, gaps: 0.1}
  - vary: {length: 200, series: 3, noise: *cyclic, correlation: 0.9, scales: *unequal,
           curve: 12, season: 0, per_year: 1, gaps: 0}
  - vary: {length: 200, series: 3, noise: *arma, correlation: 0.5, scales: *equal,
           curve: 12, season: 0, per_year: 1, gaps: 0}
  - vary: {length: 200, series: 10, noise: *arma, correlation: 0, scales: *unequal,
           curve: 0, season: 0, per_year: 1, gaps: 0.1}
