$schema: https://json-schema.org/draft/2020-12/schema
analysis: {position: 40, unasked: true, takes: [table, sequences, matrix]}
type: [object, boolean]
additionalProperties: false
description: Groups of series, and the trees of their distances.
properties:
  method:
    description: >-
      The headline clustering. `groups` is [find_groups](methods/groups.md), and `tree` cuts the tree of
      the first distance. `auto` is `groups`, unless a distance, a matrix or another linkage is given.
    enum: [auto, groups, tree]
    default: auto
    format_1: tree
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
    description: The number of clusters. With `auto`, `groups` chooses from 1 upward, and `tree` takes the best mean silhouette from 2 to 10.
    anyOf: [{enum: [auto]}, {type: integer, minimum: 1}]
    sweep: true
    default: auto
  inside:
    description: For [proteins](methods/proteins.md), also find the groups inside the cluster of this number. A list names several.
    type: [integer, array]
    minimum: 1
    items: {type: integer, minimum: 1}
    minItems: 1
  inside_k:
    description: The number of groups inside each such cluster.
    anyOf: [{enum: [auto]}, {type: integer, minimum: 1}]
    default: auto
  groups_from:
    description: For proteins, find no groups but assign each sequence to those of an earlier run. The path of its `protein_groups.npz`.
    type: string
    file: true
  export:
    description: Write the matrix of the first distance as `distances.tsv`. `auto` does so for up to 1,000 series.
    enum: [auto, true, false]
    default: auto
