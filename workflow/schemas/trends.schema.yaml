$schema: https://json-schema.org/draft/2020-12/schema
analysis: {position: 15, unasked: true, takes: [table]}
type: [object, boolean]
additionalProperties: false
description: >-
  Each series' slope, and whether the series share a trend of any shape. Naming any key from `method`
  on adds the WAVK tests of a trend of a given form.
properties:
  alpha: {type: number, exclusiveMinimum: 0, maximum: 0.5, default: 0.05, description: "The level of the verdicts, the intervals and the grouping."}
  period: {type: number, minimum: 0, description: "The period of the seasons, in years for dated series and otherwise in the file's time unit. 0 is none. By default dated series have the year and the day."}
  method: {enum: [calibrated, published], sweep: true, format_1: [calibrated, published], description: The WAVK test. By default both.}
  degree: {type: integer, minimum: 0, sweep: true, description: "The degree of the polynomial trend, by default 1. 0 tests for no trend."}
  regressors: {type: string, file: true, description: A table of series over the same times that take the polynomial's place.}
  hypothesis:
    description: "For the calibrated test: the same trend in the data's units (the default), or the same shape up to scale."
    enum: [equal, proportional]
    sweep: true
  check_form: {type: boolean, description: Whether the calibrated test also asks if the trend has the stated form. By default it does.}
  window:
    description: "The WAVK window, by default `auto`."
    anyOf: [{enum: [auto]}, {type: integer, minimum: 2}]
    sweep: true
  ar_method: {enum: [hvk, yule_walker, burg], description: "How the published test estimates the noise, by default `hvk`."}
  ar_order: {type: integer, minimum: 0, description: A fixed order of the noise. By default it is selected.}
  replications: {type: integer, minimum: 39, description: "Bootstrap draws. By default 1,000, or fewer for large data."}
  clusters: {type: boolean, description: Whether the WAVK tests group three or more series. By default they do.}
