from collections.abc import Sequence
from typing import Any

def heat_bath(
    torus: Any, horizontal: Sequence[int], vertical: Sequence[int], sweeps: int, seed: int
) -> tuple[list[int], list[int], bool]: ...
