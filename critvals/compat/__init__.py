"""Stand-ins for the table functions of statsmodels and arch, in `compat.statsmodels` and `compat.arch`."""
