"""What every part of the package shares: input, limits, reports, saving and workers."""

from .limits import memory_budget, set_memory_budget
from .parallel import partial_results, process_pool
from .persistence import restore
from .threads import number_of_threads, set_number_of_threads

__all__ = [
    "memory_budget",
    "number_of_threads",
    "partial_results",
    "process_pool",
    "restore",
    "set_memory_budget",
    "set_number_of_threads",
]
