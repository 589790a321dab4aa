title: Power of the ratio test for AR(0.5) against AR(-0.5) at lengths 100 and 50
replications: 2000
cost: 0.03
target: [0.95, 1]
length: [100, 50]
series: [{process: {ar: [0.5]}}, {process: {ar: [-0.5]}}]
analyses: [{measure: compare, order: 2}]
