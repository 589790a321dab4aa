$schema: https://json-schema.org/draft/2020-12/schema
analysis: {position: 60, unasked: true, takes: [table]}
type: [object, boolean]
additionalProperties: false
description: Tests of a shared trend, or of one series' trend. Unasked, they run on up to 100 series with dates.
properties:
  degree: {type: integer, minimum: 0, sweep: true, default: 1, description: The degree of the polynomial trend. 0 tests for no trend.}
  regressors: {type: string, file: true, description: A table of series over the same times that take the polynomial's place.}
  method: {enum: [calibrated, published], sweep: true, default: [calibrated, published], description: The test.}
  hypothesis:
    description: "For the calibrated test: the same trend in the data's units, or the same shape up to scale."
    enum: [equal, proportional]
    sweep: true
    default: equal
  check_form: {type: boolean, default: true, description: Whether the calibrated test also asks if the trend has the stated form.}
  window:
    description: The WAVK window.
    anyOf: [{enum: [auto]}, {type: integer, minimum: 2}]
    sweep: true
    default: auto
  ar_method: {enum: [hvk, yule_walker, burg], default: hvk, description: How the published test estimates the noise.}
  ar_order: {type: integer, minimum: 0, description: A fixed order of the noise. By default it is selected.}
  replications: {type: integer, minimum: 39, description: "Bootstrap draws. By default 1,000, or fewer for large data."}
  clusters: {type: boolean, default: true, description: Group three or more series by trend.}
  alpha: {type: number, exclusiveMinimum: 0, maximum: 0.5, default: 0.05, description: The level of the verdicts and of the grouping.}
