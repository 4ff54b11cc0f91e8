"""Metaplectic Iwahori Whittaker functions and supersymmetric lattice models.

After Brubaker, Buciumas, Bump and Gustafsson, arXiv:2012.15778. ``MetaplecticCover`` leads to the
representation theory and the Dirichlet series, ``MetaplecticIwahoriIce`` to the paper's lattice
model, ``vertex_models`` to those of the literature, and ``VertexModel`` to your own.

EXAMPLES::

    sage: from sage_metaplectic import *
    sage: MetaplecticCover("GL3", 3).whittaker_function([2, 3, 1], theta=(1, 0, 2))((2, 1, 0))
    (1 - v)*g1*z1^-1*z2^2*z3^2
    sage: MetaplecticIwahoriIce(3, 3).system((4, 2, 0), (1, 0, 2), [2, 3, 1]).partition_function()
    (1 - v)*g1*z1*z2^3*z3^2
"""

from . import versions  # noqa: F401  (it imports Sage, and so must come first)
from .lattice import (
    Caps,
    Color,
    DrinfeldTwist,
    IwahoriIce,
    MetaplecticIce,
    MetaplecticIwahoriIce,
    PerkSchultzRMatrix,
    QuantumAffineSuperalgebra,
    RMatrix,
    Scolor,
    TokuyamaIce,
    VertexModel,
    VertexNetwork,
    check_yang_baxter,
)
from .lattice.catalog import vertex_models
from .macdonald import MetaplecticMacdonaldPolynomials
from .rings import GaussLaurentRing, GaussSumRing, ResidueField
from .roots import RootDatum, kazhdan_patterson_form, savin_form
from .support import (
    memory_budget,
    number_of_threads,
    partial_results,
    process_pool,
    restore,
    set_memory_budget,
    set_number_of_threads,
)
from .theorems import (
    check_averaged_operators,
    check_functional_equations,
    check_intertwiner_relations,
    check_jacquet_integral,
    check_macdonald_limit,
    check_main_theorem,
    check_r_matrix_dictionary,
    check_symplectic_ice,
)
from .whittaker import MetaplecticCover

__version__ = "0.3.0"

__all__ = [
    "Caps",
    "Color",
    "DrinfeldTwist",
    "GaussLaurentRing",
    "GaussSumRing",
    "IwahoriIce",
    "MetaplecticCover",
    "MetaplecticIce",
    "MetaplecticIwahoriIce",
    "MetaplecticMacdonaldPolynomials",
    "PerkSchultzRMatrix",
    "QuantumAffineSuperalgebra",
    "RMatrix",
    "ResidueField",
    "RootDatum",
    "Scolor",
    "TokuyamaIce",
    "VertexModel",
    "VertexNetwork",
    "check_averaged_operators",
    "check_functional_equations",
    "check_intertwiner_relations",
    "check_jacquet_integral",
    "check_macdonald_limit",
    "check_main_theorem",
    "check_r_matrix_dictionary",
    "check_symplectic_ice",
    "check_yang_baxter",
    "kazhdan_patterson_form",
    "memory_budget",
    "number_of_threads",
    "partial_results",
    "process_pool",
    "restore",
    "savin_form",
    "set_memory_budget",
    "set_number_of_threads",
    "vertex_models",
]
