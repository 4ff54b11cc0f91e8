"""The package's limits, and the memory budget that a user can set."""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator
from numbers import Real
from sys import getrefcount
from typing import Any, TypeVar

from ..kernel import budget

#: Raises ``MemoryError`` if so many bytes would break the budget.
require_memory = budget.require

#: The largest degree n of a cover.
MAX_DEGREE = 10**6

#: The largest number of variables z_i: the dimension of the torus, or the number of rows.
MAX_RANK = 200

#: The most entries that a list given as an argument may have.
MAX_LENGTH = 10**7

Member = TypeVar("Member")

_UNITS = {"": 0, "k": 1, "m": 2, "g": 3, "t": 4}


def memory_budget() -> int:
    """Return the memory budget, in bytes.

    EXAMPLES::

        sage: from sage_metaplectic import *
        sage: memory_budget() > 10^8
        True
    """
    return budget.limit


def set_memory_budget(size: Any = None) -> None:
    """Set the memory budget, past which a computation raises ``MemoryError``.

    INPUT:

    - ``size`` -- a number of bytes, or a string such as ``"4 GB"`` or ``"512MiB"``;
      ``None`` restores the default. That is half of the least of the machine's memory, the
      limits of a container or a batch job, ``ulimit -d`` and ``-v``, and a Dask worker's limit.

    The workers of a parallel map follow the setting, and so do processes that are started later.

    EXAMPLES::

        sage: from sage_metaplectic import *
        sage: set_memory_budget("1.5 GB"); memory_budget()
        1500000000
        sage: set_memory_budget()
    """
    budget.choose(None if size is None else _bytes(size))


def _bytes(size: Any) -> int:
    """Read an amount of memory. A tiny one is a mistaken unit."""
    amount = 0.0
    if isinstance(size, str):
        match = re.fullmatch(r"\s*(\d+\.?\d*)\s*([kmgt]?)(i?)b?\s*", size.lower())
        if match:
            amount = float(match[1]) * (1024 if match[3] else 1000) ** _UNITS[match[2]]
    elif isinstance(size, Real) and not isinstance(size, bool):
        amount = float(size)
    if not 10**4 <= amount < 2**63:
        raise ValueError(
            f'size must be 10000 or more bytes, or a string such as "4 GB", not {size!r}'
        )
    return int(amount)


def while_they_fit(
    parent: object, members: Iterable[Member], bytes_each: int, what: str, remedy: str
) -> Iterator[Member]:
    """Yield elements of a parent, until those that are still alive break the budget.

    ``set`` does not ask for the length, so only this tells it from a loop. Each element holds
    one reference to its parent, which counts them.
    """
    before = getrefcount(parent)
    for number, member in enumerate(members, start=1):
        if number % 1024 == 0:
            require_memory((getrefcount(parent) - before) * bytes_each, what, remedy)
        yield member
