"""The Monte Carlo core. Internal: use it through ``critvals`` and the Makefile."""

if __name__ != "critvals.simulate":
    # Numba's cache records module names, so a second name would corrupt it.
    raise ImportError("import this package as critvals.simulate")
