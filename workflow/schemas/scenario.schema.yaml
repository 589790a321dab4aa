# One case of a study, after its `$name` values are written in.
$schema: https://json-schema.org/draft/2020-12/schema
type: object
additionalProperties: false
required: [series, analyses]
properties:
  length:
    type: [integer, array]
    minimum: 4
    minItems: 1
    items: {type: integer, minimum: 4}
  target: {type: array, minItems: 2, maxItems: 2, items: {type: number}}
  together:
    type: object
    additionalProperties: false
    properties:
      correlation: {type: number, minimum: 0, maximum: 1}
      lag: {type: integer, minimum: 0}
      slope: {type: number}
      curve: {type: number}
      bump: {type: number}
      season: {type: number}
  times:
    type: object
    additionalProperties: false
    properties:
      gaps: {type: number, minimum: 0, exclusiveMaximum: 1}
      uneven: {type: integer, minimum: 1}
      per_year: {type: integer, minimum: 1}
  series:
    type: array
    minItems: 1
    items:
      type: object
      additionalProperties: false
      properties:
        count: {type: integer, minimum: 1}
        scale: {type: number, exclusiveMinimum: 0, sweep: true}
        slope: {type: number, sweep: true}
        curve: {type: number, sweep: true}
        bump: {type: number, sweep: true}
        season: {type: number, sweep: true}
        process:
          type: object
          additionalProperties: false
          properties:
            model: {enum: [arma, arfima, exp, garch, sinusoid]}
            sd: &parameter
              type: [number, object]
              additionalProperties: false
              required: [uniform]
              properties: {uniform: {type: array, minItems: 2, maxItems: 2, items: {type: number}}}
            df: {type: number}
            skew: {type: number}
            d: *parameter
            omega: *parameter
            alpha: *parameter
            beta: *parameter
            frequency: *parameter
            sine_frequency: *parameter
            amplitude: *parameter
            ar: &parameters {type: array, items: *parameter}
            ma: *parameters
            cepstrum: *parameters
  analyses:
    type: array
    minItems: 1
    items:
      type: object
      required: [measure]
      properties:
        at_most: {type: integer, minimum: 1}
        measure:
          enum:
            - compare
            - compare_pairs
            - coverage
            - find_periods
            - cepstrum
            - estimates
            - likelihood_ratio
            - similarity
            - compare_trends
            - trend_slopes
            - sync_test
            - wavk_test
