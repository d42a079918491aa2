"""Speed and memory, measured against peers in the same run. `make bench` runs them all."""

import os

# Comparisons are on one core unless they say otherwise. This must precede the first import of NumPy.
os.environ.update(OPENBLAS_NUM_THREADS="1", OMP_NUM_THREADS="1", MKL_NUM_THREADS="1")
