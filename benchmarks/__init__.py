"""Speed and accuracy beside the installed peers: `python -m benchmarks`."""

import mom  # noqa: F401  (before NumPy, as in the command)
