# The bundled example. Copy it, or let `cepstra init` do so, and put in your own files.
# Paths are relative to this file. A list where one value goes is a sweep, and its first entry is
# the headline result. Every analysis that suits a dataset runs unless it is set to `false`.
# docs/config.md lists every key.
format_version: 2
seed: 1
# out: results

datasets:
  simulated_photometer:
    note: Simulated absorbance traces, after Tables 3.8 and 3.9 of Savvides (2008).
    files: [resources/example/simulated_photometer.csv] # Patterns work too: "traces/*.csv"
    spectrum:
      smooth: [0, 5] # Points of the Daniell window; 0 is the raw periodogram.
    compare:
      order: aic # Or bic, or a number of cosine terms.
      hypothesis: [equal, proportional]
    cluster: false
    trends: false

  simulated_peptides:
    note: Simulated Sec-like and Tat-like peptides. The scores say nothing about real ones.
    files: [resources/example/simulated_peptides.fasta]
    labels: resources/example/simulated_peptides.labels.tsv # Optional. Used for scoring only.
    encode:
      scale: octanol # Or interface, kyte_doolittle, average, bulkiness, or your own file.
      n_terminal: 50
    cluster:
      k: 2 # Or auto.
    compare: false
    trends: false

  sea_temperature:
    note: Niño 1+2 sea surface temperature in four months of each year (NOAA ERSST v3b).
    files: [resources/example/nino12_sst.csv]
    prepare:
      start: 1950
      end: 2010
    trends:
      degree: 1 # 0 is no trend, 1 a line, 2 a parabola.
    compare: false
    cluster: false
