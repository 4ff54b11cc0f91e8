from .numbers import Numbers
from .plain_sweep import Sweep
from .programs import Program

def start(program: Program, numbers: Numbers | None) -> Sweep | None: ...
