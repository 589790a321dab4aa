$schema: https://json-schema.org/draft/2020-12/schema
description: >-
  How series are prepared. The steps run in the order of these keys. Only `min_length`,
  `difference` and `detrend` apply to sequences.
type: object
additionalProperties: false
properties:
  factor:
    description: Multiply the values by a number, or by a number for each series name or pattern.
    type: [number, object]
    additionalProperties: {type: number}
    default: 1
  offset:
    description: "Then add a number, or a number for each series name or pattern: `{model: -273.15}`."
    type: [number, object]
    additionalProperties: {type: number}
    default: 0
  log:
    description: Take natural logarithms.
    type: boolean
    default: false
  deseasonalize:
    description: Subtract the mean annual cycle of `base_period`, or of the whole series.
    type: boolean
    default: false
  aggregate:
    description: Replace dated values by their `annual` or `monthly` means.
    enum: [annual, monthly]
  min_coverage:
    description: >-
      The share of its values that a year or month needs to have a mean. The default asks for all
      12 months, or 347 days.
    type: number
    minimum: 0
    maximum: 1
    default: 0.95
  base_period:
    description: Subtract each series' mean over this period, as in `[1961, 1990]`. It may lie outside the window.
    type: array
    items: {type: [number, string]}
    minItems: 2
    maxItems: 2
  start:
    description: The first time to use. A year, month or date (`1948`, `1948-06`), or a number in the file's time unit.
    type: [number, string]
  end:
    description: The last time to use. A year, month or date counts in full.
    type: [number, string]
  resample:
    description: >-
      Put the series on this step, in the file's time unit, by averaging and interpolation.
      `auto` takes a step that spans nine in ten of the coarsest series' intervals.
    type: [number, string]
    pattern: ^auto$
    exclusiveMinimum: 0
    maximum: 1.0e+15
  uneven:
    description: >-
      What to do with a series whose times are uneven: `resample` it for the analyses that need
      even steps, or `exclude` it. Trends and periods use the times as observed.
    enum: [resample, exclude]
    default: resample
    format_1: exclude
  max_gap:
    description: The most missing values in a row that are filled by linear interpolation.
    type: integer
    minimum: 0
    default: 5
  long_gaps:
    description: >-
      How even steps cross a longer gap. `bridge` copies a nearby stretch into it, up to a tenth of
      the series. Or keep the `longest` stretch, `fill` the gap with a line, `exclude` the series,
      or stop with an `error`.
    enum: [bridge, longest, fill, exclude, error]
    default: bridge
    format_1: longest
  min_length:
    description: Series with fewer observed values are left out.
    type: integer
    minimum: 4
    default: 8
  difference:
    sweep: true
    description: How many times to difference the series for the spectral analyses. Trend tests see them undifferenced.
    type: [integer, boolean]
    minimum: 0
    maximum: 2
    default: 0
  detrend:
    sweep: true
    description: >-
      The degree of the polynomial to subtract for the spectral analyses: 1 or `true` is a line,
      and 0 is none. Trend tests see the series with their trends.
    type: [integer, boolean]
    minimum: 0
    maximum: 10
    default: 0
