$schema: https://json-schema.org/draft/2020-12/schema
description: Series that are analysed together.
type: object
additionalProperties: false
properties:
  files:
    description: Tables, or protein sequences. Patterns such as `"traces/*.csv"` work.
    type: [string, array]
    items: {type: string}
    minItems: 1
  matrix: {type: string, description: "In place of `files`: a labelled distance matrix to cluster."}
  labels:
    description: >-
      Known classes, used for scoring only. A file of names and labels, `{file: …, column: …}`, or
      `{field: 3}` for a field of each sequence's header.
    type: [string, object]
    additionalProperties: false
    properties:
      file: {type: string}
      column: {type: [integer, string]}
      field: {type: [integer, string]}
  note: {type: string, description: A sentence that the report shows under the dataset's name.}
  read: {$ref: read.schema.yaml}
  prepare: {$ref: prepare.schema.yaml}
  encode: {$ref: encode.schema.yaml}
  spectrum: {$ref: spectrum.schema.yaml}
  compare: {$ref: compare.schema.yaml}
  cluster: {$ref: cluster.schema.yaml}
  trends: {$ref: trends.schema.yaml}
  draws: {$ref: draws.schema.yaml}
