"""NetCDF 3 and 4 files that follow the CF conventions, read through xarray."""
