"""What every part of the package shares: input, limits, reports, saving and sweeps."""

from .limits import memory_budget, set_memory_budget
from .persistence import restore
from .sweep import partial_results

__all__ = ["memory_budget", "partial_results", "restore", "set_memory_budget"]
