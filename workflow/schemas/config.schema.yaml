# cepstra/settings/schema.py explains the added keywords. docs/config.md is generated from these files.
$schema: https://json-schema.org/draft/2020-12/schema
type: object
additionalProperties: false
properties:
  format_version: {enum: [1, 2], default: 2, description: "The format of this file. A format-1 config keeps the defaults of that format."}
  seed: {type: integer, minimum: 0, default: 1, description: The seed of every random draw.}
  out: {type: string, description: The results folder. By default `results` in the current folder.}
  datasets:
    description: The datasets by name. A name also names the dataset's results folder.
    type: object
    additionalProperties: {$ref: dataset.schema.yaml}
  studies: {type: string, sweep: true, description: "Monte Carlo studies to run: bundled names or spec files."}
  replications: {type: integer, minimum: 1, description: Replaces the replications of every study.}
  chunks: {type: integer, minimum: 1, description: Jobs a study. It changes no result. By default it follows the study's cost.}
