$schema: https://json-schema.org/draft/2020-12/schema
type: object
additionalProperties: false
required: [title]
properties:
  format_version: {const: 1, description: The format of this file.}
  title: {type: string, description: One line that says what the study measures.}
  replications: {type: integer, minimum: 1, default: 1000, description: Replications a cell.}
  cost:
    type: number
    exclusiveMinimum: 0
    description: Seconds that one replication of all cells takes. It sizes the jobs and changes no result.
  vary: &vary
    type: object
    description: >-
      Names with a list of values, or with labelled values. Every combination is run, `$name` stands
      for the value, and each name becomes a column.
  series: &series {type: [array, string], description: Groups of series to simulate.}
  length: &length
    type: [integer, array, string]
    description: The length of all series, or a list that is repeated over them.
  together: &together
    type: [object, string]
    description: What all series share, such as noise, a trend or a season.
  times: &times
    type: [object, string]
    description: Gaps, uneven times and dates.
  analyses: &analyses
    type: [array, string]
    description: What to compute on each replication. A list of values in an analysis is a sweep.
  target: &target
    type: [array, string]
    description: The lowest and highest figure that count as agreeing, where nothing is published.
  cases:
    type: array
    minItems: 1
    description: Parts of the study. Each may replace `vary`, `series`, `length`, `together`, `times`, `analyses` and `target`.
    items:
      type: object
      additionalProperties: false
      properties:
        {vary: *vary, series: *series, length: *length, together: *together, times: *times,
         analyses: *analyses, target: *target}
  published:
    type: string
    description: A TSV file with the cells' label columns, `published` and optionally `published_sd`.
  published_replications:
    type: integer
    minimum: 1
    default: 1000
    description: The replications behind the published figures.
  differences:
    type: array
    description: >-
      Causes of disagreement, each with `where` (labels to match) and `cause`. `expected: true` marks
      one that was known before the study ran.
    items:
      type: object
      additionalProperties: false
      required: [where, cause]
      properties: {where: {type: object}, cause: {type: string}, expected: {type: boolean}}
  curves:
    type: object
    additionalProperties: false
    required: [x, lines]
    description: Draw the figures against the column `x`, a line for each value of `lines`.
    properties: {x: {type: string}, lines: {type: string}, panels: {type: string}, figures: {type: string}}
  qq: {type: boolean, default: false, description: Draw QQ plots of estimates and statistics.}
  conclusions: {enum: [caiado], description: A paper whose stated conclusions are checked against the cells.}
