$schema: https://json-schema.org/draft/2020-12/schema
analysis: {position: 25, unasked: true, takes: [table, sequences]}
type: [object, boolean]
additionalProperties: false
description: Periodograms, a multitaper spectrum, and a model of each series by itself.
properties:
  smooth:
    description: The odd width of the modified Daniell window, or 0 for none. The tests and distances use it too.
    anyOf: [{const: 0}, {type: integer, minimum: 1, not: {multipleOf: 2}, title: an odd number}]
    sweep: true
    default: 0
  bandwidth:
    description: The multitaper spectrum averages over this many frequencies on either side (NW). By default 4, or less for under 100 values. Proteins get none.
    type: number
    minimum: 1
  ar_criterion:
    description: How the order of each series' autoregression is chosen. Proteins get none.
    enum: [aic, bic]
    default: aic
  exp_order:
    description: Fit the EXP(p) model of this order to each series, for up to 1,000 series. By default it is not fitted.
    anyOf: [{enum: [aic, bic]}, {type: integer, minimum: 0}]
  long_memory: {type: boolean, default: false, description: Add the fractional term to the EXP model (FEXP).}
