from collections.abc import Iterable, Sequence
from typing import Any

from .table import Array

def heat_bath(
    blocks: Sequence[Any],
    fillings: Any,
    spins: Sequence[int],
    sizes: Array,
    ticks: Iterable[object],
    seed: int,
) -> tuple[list[int], bool]: ...
def couple(
    bits: Array, masks: Array, kinds: Array, thresholds: Array, seed: int, times: range
) -> None: ...
