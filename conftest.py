"""Settings for the tests and the doctests alike."""

import os

import matplotlib

os.environ.setdefault("SIGTOOLS_PROGRESS", "0")

# No windows. Not through MPLBACKEND, which the notebooks' kernels would inherit.
matplotlib.use("Agg")
