$schema: https://json-schema.org/draft/2020-12/schema
analysis: {position: 30, unasked: true, takes: [table, sequences]}
type: [object, boolean]
additionalProperties: false
description: The ratio model, and tests of whether the spectra differ.
properties:
  method:
    description: The test. All but `ratio` compare pairs.
    enum: [ratio, log_periodogram, pooled, arma]
    sweep: true
    default: ratio
  hypothesis:
    description: Whether the ratio test asks for equal spectra, or for the same shape at any level.
    enum: [equal, proportional]
    sweep: true
    default: equal
  prepare:
    description: Remove a trend, a calendar cycle or a drift from all series where one is found. By default so, unless the dataset sets `prepare.detrend` or `prepare.difference`, or the calibration is `shuffle`.
    type: boolean
  calibration:
    description: "`studentised` allows for shared noise and bursts of volatility, and `auto` uses it where the series need it. `shuffle` takes them to be independent."
    enum: [auto, studentised, shuffle]
    default: auto
    format_1: shuffle
  order:
    description: The order p of the ratio model, or the criterion that chooses it.
    anyOf: [{enum: [aic, bic]}, {type: integer, minimum: 0}]
    sweep: true
    default: aic
  max_order: {type: integer, minimum: 1, description: "The highest order that a criterion tries in the overall fit. By default 10, or less for short series."}
  basis: {enum: [cosine, legendre], sweep: true, default: cosine, description: The functions of frequency in the model.}
  statistic: {enum: [lr, wald, score], sweep: true, default: lr, description: "Likelihood ratio, Wald or score, where shuffles calibrate the test."}
  reference:
    description: The series that the others are drawn against. By default the last of two or three, else the average.
    type: string
  standard_errors: {enum: [model, sandwich, published], default: model, description: The kind in `coefficients.tsv`.}
  robust: {type: boolean, description: "Allow for bursts of volatility in the p-values. By default, when the series show them."}
  published: {type: boolean, default: false, description: "Fit and test overall as the thesis does: a line removed, and the chi-square p-value."}
  replications: {type: integer, minimum: 19, description: "Shuffles behind the overall p-value, where it uses any. By default as many as it needs."}
  pairwise:
    description: Test all pairs too. `auto` does so for 3 to 50 series.
    enum: [auto, true, false]
    default: auto
  adjustment: {enum: [holm, bonferroni, bh, none], default: holm, description: "For the pairwise p-values. `bh` is Benjamini-Hochberg."}
  rule: {enum: [i, ii, iii], default: iii, description: How the `arma` test treats two different selected models.}
  alpha: {type: number, exclusiveMinimum: 0, maximum: 0.5, default: 0.05, description: The level of the report's verdicts and bands.}
