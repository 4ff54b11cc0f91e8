from collections.abc import Sequence

from .table import Array

class Passes:
    peak: int
    work: float
    outputs: list[int]
    total: int
    size: int
    def __init__(
        self,
        tables: Sequence[Sequence[Sequence[int]]],
        vertices: Sequence[tuple[int, int, Sequence[int], Sequence[int], int]],
        charges: Sequence[Sequence[int]],
        inputs: Sequence[int],
        total: int,
    ) -> None: ...
    def prepare(
        self, is_zero: Sequence[bool], is_one: Sequence[bool], wide: bool, repeated: bool
    ) -> None: ...
    def run(
        self,
        start: Array,
        result: Array,
        *,
        weights: Sequence[float] = (),
        modulus: int = 0,
        high: Sequence[int] = (),
        base: int = 0,
        words: Sequence[int] = (),
        rests: Sequence[float] = (),
        noise: Sequence[float] = (),
        lossy: bool = False,
    ) -> int: ...
