# The bundled example. Copy it, or let `cepstra init` do so, and put in your own files.
# Paths are relative to this file. A list where one value goes is a sweep, and its first entry is
# the headline result. Every analysis that suits a dataset runs unless it is set to `false`.
# docs/config.md lists every key.
format_version: 2
seed: 1
# out: results

datasets:
  mauna_loa_co2:
    note: Carbon dioxide at Mauna Loa (Keeling and Whorf 2004).
    files: [resources/example/mauna_loa_co2.csv] # Patterns work too: "stations/*.csv"
    spectrum: false
    compare: false # These two need several series.
    cluster: false

  sea_temperature:
    note: Niño 1+2 sea surface temperature in four months of each year (NOAA ERSST v3b).
    files: [resources/example/nino12_sst.csv]
    prepare:
      start: 1950
      end: 2010
    compare:
      hypothesis: equal # Or proportional, or both in a list.
    spectrum: false
    periods: false
    cluster: false

  simulated_peptides:
    note: Simulated Sec-like and Tat-like peptides. The scores say nothing about real ones.
    files: [resources/example/simulated_peptides.fasta]
    labels: resources/example/simulated_peptides.labels.tsv # Optional. Used for scoring only.
    encode:
      scale: octanol # Or interface, kyte_doolittle, average, bulkiness, or your own file.
      n_terminal: 50
    cluster:
      k: 2 # Or auto.
    spectrum: false
    compare: false
