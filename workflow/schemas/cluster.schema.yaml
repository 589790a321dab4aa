$schema: https://json-schema.org/draft/2020-12/schema
analysis: {position: 40, unasked: true, takes: [table, sequences, matrix]}
type: [object, boolean]
additionalProperties: false
description: Distances, the tree and its clusters.
properties:
  distance:
    description: A [distance](methods/clustering.md). By default `cepstral`, and for proteins `[alignment, cepstral]`.
    type: string
    sweep: true
  order:
    description: The order p of the cepstral distances.
    anyOf: [{enum: [aic, bic]}, {type: integer, minimum: 0}]
    sweep: true
    default: 5
  options:
    description: Settings of single distances, as `cepstra.distances` takes them.
    type: object
    additionalProperties: false
    properties:
      level: {type: boolean}
      detrend: {type: boolean}
      lags: {type: integer, minimum: 1}
      weights: {type: [number, array]}
      terms: {type: integer, minimum: 1}
      adjustment: {enum: [holm, bonferroni, bh, none]}
  linkage: {enum: [diana, average, complete, ward], sweep: true, default: diana, description: How the tree is built.}
  k:
    description: The number of clusters. `auto` takes the best mean silhouette from 2 to 10.
    anyOf: [{enum: [auto]}, {type: integer, minimum: 1}]
    sweep: true
    default: auto
  export:
    description: Write the headline matrix as `distances.tsv`. `auto` does so for up to 1,000 series.
    enum: [auto, true, false]
    default: auto
