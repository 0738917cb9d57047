"""Numba's decorators with this project's settings, keeping the wrapped function's type."""

from collections.abc import Callable
from typing import Any, TypeVar, cast

import numba

F = TypeVar("F", bound=Callable[..., Any])

# No "reassoc": sums that are written to cancel exactly must keep their order.
_MATH = {"nnan", "ninf", "nsz", "arcp", "contract", "afn"}
_OPTIONS: dict[str, Any] = {"cache": True, "nogil": True, "error_model": "numpy"}


def kernel(function: F) -> F:
    """Compile, cache on disk, and release the GIL so that `mom.threads` can share the work."""
    return cast(F, numba.njit(fastmath=_MATH, **_OPTIONS)(function))


def reduction(function: F) -> F:
    """A `kernel` whose sums may be reordered, which lets them vectorise."""
    return cast(F, numba.njit(fastmath=True, **_OPTIONS)(function))


def inline(function: F) -> F:
    """A small helper that is expanded in its caller, so that the caller's loop vectorises."""
    return cast(F, numba.njit(fastmath=_MATH, forceinline=True, **_OPTIONS)(function))
