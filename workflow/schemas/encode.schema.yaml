$schema: https://json-schema.org/draft/2020-12/schema
description: How protein sequences become series.
type: object
additionalProperties: false
properties:
  scale:
    description: >-
      `octanol`, `interface`, `kyte_doolittle`, `average`, `aligned_average`, `bulkiness`, or the
      path of a file with a value for each amino acid. A list is a sweep.
    type: [string, array]
    items: {type: string}
    minItems: 1
    default: octanol
  binary:
    description: Replace each value by 1 if it is positive, and else by 0. A list is a sweep.
    type: [boolean, array]
    items: {type: boolean}
    minItems: 1
    default: false
  n_terminal:
    description: How many residues to use from the N-terminus, or `all`.
    anyOf: [{enum: [all]}, {type: integer, minimum: 4, maximum: 1000000000}]
    sweep: true
    default: 50
  short:
    description: >-
      What to do with records shorter than the window: `exclude` them, `keep` them at their own
      lengths, or stop with an `error`. `auto` excludes them unless they are the majority.
    enum: [auto, exclude, keep, error]
    default: auto
  side_sample:
    description: >-
      The most sequences, evenly spread, for what runs unasked beside the groups: spectra, their
      comparison and the trees of distances. Naming an analysis in the config gives it them all.
    anyOf: [{enum: [all]}, {type: integer, minimum: 100}]
    default: 5000
    format_1: all
  unknown:
    description: >-
      What to do with B, Z, J, U, O and X in the window: `substitute` a value, `exclude` the
      record, or stop with an `error`.
    enum: [substitute, exclude, error]
    default: substitute
  max_unknown:
    description: The largest share of X in the window that is substituted. Records with more are left out.
    type: number
    minimum: 0
    maximum: 1
    default: 0.1
