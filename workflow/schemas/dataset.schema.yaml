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
  matrix: {type: string, file: true, description: "In place of `files`: a labelled distance matrix to cluster."}
  labels:
    description: >-
      Known classes, used for scoring only. A file of names and labels, `{file: …, column: …}`, or
      `{field: 3}` for a field of each sequence's header.
    type: [string, object]
    file: true
    additionalProperties: false
    properties:
      file: {type: string, file: true}
      column: {type: [integer, string]}
      field: {type: [integer, string]}
  note: {type: string, description: A sentence that the report shows under the dataset's name.}
  quantities:
    description: Whether unlike quantities, such as rain and temperature, are analysed apart or in one set.
    enum: [apart, together]
    default: apart
    format_1: together
  read: {$ref: read.schema.yaml}
  prepare: {$ref: prepare.schema.yaml}
  encode: {$ref: encode.schema.yaml}
  # Each schema with an `analysis` keyword adds its section here.
