"""Speed and accuracy beside the installed peers: `python -m benchmarks`."""
