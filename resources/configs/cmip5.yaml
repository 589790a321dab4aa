# Does the CMIP5 multi-model mean warm like the observations (Lyubchich and Gel)?
# CMIP5.csv is data/CMIP5.csv in the GitHub repository vlyubchich/tsar (CC BY-SA 4.0, V. Lyubchich
# and Y. R. Gel). Put the folder that holds it in place of the one below.
format_version: 1
datasets:
  cmip5:
    files: [../../../shared/data/climate/CMIP5.csv]
    prepare:
      start: 1948
      end: 2013
      offset: {Temp_CMIP5: -273.15}
    trends: {degree: [1, 2], replications: 20000}
    compare: false
    cluster: false
