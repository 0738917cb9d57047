"""Plain threads for the compiled kernels.

Unlike an OpenMP pool, they do not spin when idle, so they never compete with LAPACK.
"""

import os
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor


def thread_count() -> int:
    """Threads to use: `MOM_THREADS` or `OMP_NUM_THREADS` if set, else the cores we may run on."""
    for name in ("MOM_THREADS", "OMP_NUM_THREADS"):
        value = os.environ.get(name, "")
        if value.isdecimal() and int(value) > 0:
            return int(value)
    if hasattr(os, "sched_getaffinity"):
        return len(os.sched_getaffinity(0))
    return os.cpu_count() or 1


def share(work: Callable[[int, int], object], *, small: bool = False) -> None:
    """Call `work(part, parts)` once on each thread; a `small` job stays on this one."""
    parts = 1 if small else thread_count()
    if parts == 1:
        work(0, 1)
        return
    with ThreadPoolExecutor(parts - 1) as pool:
        others = [pool.submit(work, part, parts) for part in range(1, parts)]
        work(0, parts)
        for other in others:
            other.result()
