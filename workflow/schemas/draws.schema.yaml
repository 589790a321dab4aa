$schema: https://json-schema.org/draft/2020-12/schema
analysis: {position: 50, unasked: false, takes: [table, sequences]}
type: [object, boolean]
additionalProperties: false
description: Score distances on balanced random draws from labelled series. It runs only if named.
properties:
  size: {type: integer, minimum: 2, default: 104, description: Series of each class in a draw.}
  count: {type: integer, minimum: 1, default: 20, description: The number of draws.}
  distance: {type: string, sweep: true, description: The distances to score. By default the default ones.}
  order: {type: integer, minimum: 0, sweep: true, default: 5, description: The orders of the cepstral distances.}
  detrend: {type: boolean, default: false, description: "Remove a line before each periodogram, as the thesis' program does."}
