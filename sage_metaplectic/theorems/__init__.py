"""Checks of the paper's theorems, each of which computes two sides independently."""

from .intertwining import (
    check_averaged_operators,
    check_functional_equations,
    check_intertwiner_relations,
    check_r_matrix_dictionary,
)
from .jacquet import check_jacquet_integral
from .macdonald_limit import check_macdonald_limit
from .main_theorem import check_main_theorem, check_symplectic_ice

__all__ = [
    "check_averaged_operators",
    "check_functional_equations",
    "check_intertwiner_relations",
    "check_jacquet_integral",
    "check_macdonald_limit",
    "check_main_theorem",
    "check_r_matrix_dictionary",
    "check_symplectic_ice",
]
