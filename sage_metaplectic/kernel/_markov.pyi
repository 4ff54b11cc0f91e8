from collections.abc import Sequence
from typing import Any

from .table import Array

def heat_bath(
    torus: Any, horizontal: Sequence[int], vertical: Sequence[int], sweeps: int, seed: int
) -> tuple[list[int], list[int], bool]: ...
def couple(
    bits: Array, masks: Array, kinds: Array, thresholds: Array, seed: int, times: range
) -> None: ...
