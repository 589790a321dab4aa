# The peptide study of Savvides (2008, section 4.5), Tables 4.9 to 4.16, on the SignalP 5.0 set.
#
# The set was compiled and labelled from UniProt (CC BY 4.0) by Almagro Armenteros et al. (2019).
# Get train_set.fasta from the data page of DTU's SignalP 5.0 server, or from
# benchmarking/data/protein/SignalP/ in the GitHub repository graph-part/graph-part, and put its path
# in place of the one below. It is read as it is: >accession|kingdom|class|fold, the sequence, and
# a line of labels.
#
# The groups head the clustering. clusterings.tsv and draws.tsv score the thesis' route beside them.
format_version: 2
seed: 1
datasets:
  signal_peptides:
    files: [../../../shared/data/peptides/signalp5_bacteria.3line]
    read:
      keep:
        - {field: 2, values: [NEGATIVE, POSITIVE]}
        - {field: 3, values: [SP, TAT]}
    labels: {field: 3}
    encode:
      scale: [octanol, interface, kyte_doolittle, average, aligned_average, bulkiness]
      binary: [false, true]
      n_terminal: 50
    spectrum: {smooth: [0, 5]}
    draws:
      size: 104
      count: 20
      order: [1, 2, 3, 4, 5, 6, 7, 8, 9]
      detrend: true
      distance:
        - cepstral
        - cepstral_absolute
        - cepstral_pvalue
        - j_divergence
        - periodogram
        - log_periodogram
        - periodogram_absolute
        - log_periodogram_absolute
        - profile
        - alignment
    cluster: {k: 2}
    compare: false
