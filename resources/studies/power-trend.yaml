title: Power of the calibrated trend test against slopes 4, 8 and 12 in AR(0.5) noise
cost: 0.08
target: [0.9, 1]
length: 66
series: [{count: 3, process: {ar: [0.5]}, slope: [4, 8, 12]}]
analyses: [{measure: sync_test, method: calibrated}]
