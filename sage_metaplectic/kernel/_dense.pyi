from .table import Array

class Passes:
    peak: int
    work: float
    outputs: list[int]
    total: int
    size: int
    def __init__(self, *chain: object, **options: object) -> None: ...
    def run(self, start: Array, result: Array, **scalars: object) -> int: ...
