$schema: https://json-schema.org/draft/2020-12/schema
description: How the files are read. Each key overrides a guess that `cepstra inspect` shows.
type: object
additionalProperties: false
properties:
  series:
    description: The series to keep, in this order, by name or by a pattern such as `*:PRCP`. By default, all.
    <<: &names
      type: [string, integer, array]
      items: {type: [string, integer]}
      minItems: 1
  exclude:
    description: Series to leave out, by name or pattern.
    type: [string, integer, array]
    items: {type: [string, integer]}
  keep:
    description: >-
      Keep the sequences whose header has one of some values in a field, as in
      `{field: 3, values: [SP, TAT]}`. A field is a number from 1 between `|`, a key such as `OS`,
      or a table's column. With a list of such rules, all must hold.
    type: [object, array]
    minItems: 1
    <<: &rule
      additionalProperties: false
      required: [field, values]
      properties:
        field:
          description: The field's number or name.
          type: [integer, string]
        values:
          description: The value or values to keep.
          <<: *names
    items:
      type: object
      <<: *rule
  format:
    description: >-
      The format of the files, or `general` for the reader of any table. By default it is known by
      its signature, unless `table`, `header`, `layout`, `time`, `id` or `columns` is set.
    enum: [general, netcdf, ghcn_daily, psmsl, silso, hadcrut, world_bank, usgs_rdb, toa5, aavso, asas, tecan_reads]
  variable:
    description: The variables to read from NetCDF files. By default, all that run over time but flags and bounds.
    <<: *names
  region:
    description: >-
      The places to read, by their coordinates: `{latitude: [35, 70], longitude: [-10, 40]}`. Two
      numbers are a range, one asks for the nearest place, and names choose stations.
    type: object
    minProperties: 1
    additionalProperties:
      type: [number, string, array]
      items: {type: [number, string]}
      minItems: 1
  quantity:
    description: >-
      What the series measure, as in `rain (mm)`: one text for all, or a text for each series name
      or pattern. Only series of one quantity are analysed together. By default it comes from the files.
    type: [string, object]
    additionalProperties: {type: string}
  encoding:
    description: The text encoding, such as `cp1251` or `shift_jis`. By default it is detected.
    type: string
  sheet:
    description: One sheet of a workbook, by name or by number from 1. By default, all visible sheets.
    type: [string, integer]
  hidden:
    description: Whether to read the hidden columns of a workbook.
    type: boolean
    default: false
    format_1: true
  skip_lines:
    description: Lines to ignore at the top of each file.
    type: integer
    minimum: 0
    maximum: 1000000
    default: 0
  delimiter:
    description: >-
      What separates cells: `comma`, `semicolon`, `tab`, `pipe`, `space` or any one character.
      By default it is detected.
    type: string
    pattern: ^(comma|semicolon|tab|pipe|space|[^"\r\n])$
  decimal:
    description: The decimal mark. The other of the two then separates thousands. By default it is detected.
    enum: [".", ","]
  table:
    description: >-
      The tables to read in a file that has several, by the line where the data start or by a part
      of the title. By default, the largest and those like it.
    <<: *names
  header:
    description: Whether the table has a line of column names. By default it is detected.
    type: boolean
  layout:
    description: >-
      `wide` (a column a series), `long` (a column names each row's series), `grid` (years by
      months), `transposed` (a row a series) or `plate` (a plate of wells for each time).
      By default it is detected.
    enum: [wide, long, grid, transposed, plate]
  time:
    description: >-
      The time column by name or by number from 1; a list of year, month, day and finer columns;
      or `none` to take the rows as evenly spaced. By default it is detected.
    <<: *names
  time_unit:
    description: >-
      The unit of times that state none. It overrides a stated unit if `time` is set too.
      For times such as `1:30`, it is the unit of the first field.
    enum: [ms, s, min, hour, day, year, ka, Ma]
  date_order:
    description: The order of day, month and year in dates such as `01/02/2003`.
    enum: [dmy, mdy, ymd]
  id:
    description: The columns that tell a long table's series apart, or `none`. By default they are detected.
    <<: *names
  columns:
    description: >-
      The columns that hold values, by name or by number from 1. By default, all numeric columns
      but identifiers, coordinates, flags, counts, uncertainties and moving averages.
    <<: *names
  missing:
    description: >-
      Numbers and words that stand for a missing value. The numbers replace the detected codes,
      so `[]` makes -999 a value. Empty cells, `NA`, `***` and the like are always missing.
    type: [string, number, array]
    items: {type: [string, number]}
  repeated:
    description: >-
      What to do where a series has different values at one time: `keep` them as replicates, take
      their `mean`, `first` or `last`, or stop with an `error`. `auto` keeps them, but starts a new
      series where the times start over.
    enum: [auto, keep, error, mean, first, last]
    default: auto
