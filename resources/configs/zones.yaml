# Which of the eight disjoint latitude zones warm alike?
# ZonAnn.Ts+dSST.csv is the table of zonal annual means of NASA's GISTEMP. Put the folder that holds
# it in place of the one below.
format_version: 1
datasets:
  zones:
    files: [../../../shared/data/climate/ZonAnn.Ts+dSST.csv]
    read:
      series: [64N-90N, 44N-64N, 24N-44N, EQU-24N, 24S-EQU, 44S-24S, 64S-44S, 90S-64S]
    prepare:
      detrend: 3 # For the spectra only. The trend tests see the series as they were.
    trends: {degree: 3} # Warming since 1880 is far from linear.
