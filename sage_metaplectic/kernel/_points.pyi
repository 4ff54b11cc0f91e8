import numpy
from numpy.typing import NDArray

from .point_programs import Program

def run(program: Program, table: NDArray[numpy.uint64], prime: int) -> list[list[int]]: ...
