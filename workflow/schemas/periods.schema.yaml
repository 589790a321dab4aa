$schema: https://json-schema.org/draft/2020-12/schema
analysis: {position: 20, unasked: true, takes: [table]}
format_1: false
type: [object, boolean]
additionalProperties: false
description: The cycles of each series, tested against its own noise.
properties:
  alpha: {type: number, exclusiveMinimum: 0, maximum: 0.5, default: 0.05, description: The rate of false discoveries over the series.}
  most_series: {type: integer, minimum: 1, default: 1000, description: "Of more series than this, an even sample is searched."}
