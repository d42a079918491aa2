import os
import sys
import tempfile
import warnings

from . import (
    bootstrap,
    breaks,
    cluster,
    cointegration,
    commands,
    custom,
    exact,
    files,
    long_series,
    lookup,
    own_models,
    panels,
    plain,
    rolling,
    screening,
    simulation,
    tails,
    unit_roots,
)

GROUPS = {
    "simulation": simulation,
    "lookup": lookup,
    "commands": commands,
    "exact": exact,
    "cointegration": cointegration,
    "unit-roots": unit_roots,
    "breaks": breaks,
    "panels": panels,
    "plain": plain,
    "bootstrap": bootstrap,
    "own-models": own_models,
    "custom": custom,
    "tails": tails,
    "screening": screening,
    "rolling": rolling,
    "long-series": long_series,
    "files": files,
    "cluster": cluster,
}


def main() -> None:
    # statsmodels announces changes to its return types.
    warnings.simplefilter("ignore", FutureWarning)
    missed = 0
    with tempfile.TemporaryDirectory() as cache:
        os.environ["CRITVALS_CACHE"] = cache
        for name in sys.argv[1:] or GROUPS:
            if name not in GROUPS:
                sys.exit(f"unknown group {name!r}: use {', '.join(GROUPS)}")
            print(f"\n{name}")
            for figure in GROUPS[name].figures():
                print(figure, flush=True)
                missed += not figure.met
    sys.exit(f"\n{missed} targets missed" if missed else 0)


# Dask's workers import this module again.
if __name__ == "__main__":
    main()
