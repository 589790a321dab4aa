title: Power on independent series of the default ratio test, and of shuffles alone
replications: 500
cost: 0.15
length: $length
series: [{count: $each, process: {ar: [0.3]}}, {count: $each, process: $second}]
analyses: [{measure: compare, calibration: [auto, shuffle], replications: 99}]
cases:
  - vary: {each: [1], length: [200, [100, 50]], second: {AR(0.6): {ar: [0.6]}}}
  - vary: {each: [1], length: [200], second: {sd 1.25: {ar: [0.3], sd: 1.25}}}
  - vary: {each: [5], length: [100], second: {AR(0.5): {ar: [0.5]}}}
  - vary: {each: [20], length: [50], second: {sd 1.15: {ar: [0.3], sd: 1.15}}}
