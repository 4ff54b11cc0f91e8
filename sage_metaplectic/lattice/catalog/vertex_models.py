"""The catalog of models from the literature: type ``vertex_models.`` and press the tab key.

Each entry is a :class:`VertexModel` that knows how its paths are drawn. Its ``standard_system`` has
the boundary for which the partition function is a known polynomial.

The identities are tested against independent computations. The tables and the names were recalled,
not read from the papers that introduced them, so normalizations may differ from published ones.

EXAMPLES::

    sage: from sage_metaplectic import *
    sage: vertex_models.Schur().standard_system([2], 2).partition_function().factor()
    z1 * (z1^2 + z1*z2 + z2^2)
"""

from .demazure import DemazureAtoms, DemazureCharacters
from .metaplectic import DeltaIce, GammaIce, SymplecticIce
from .pipe_dreams import BumplessPipeDreams, PipeDreams
from .puzzles import Puzzles
from .six_vertex import SixVertex
from .stochastic import StochasticSixVertex
from .symmetric import LLT, HallLittlewood, Schur

__all__ = [
    "LLT",
    "BumplessPipeDreams",
    "DeltaIce",
    "DemazureAtoms",
    "DemazureCharacters",
    "GammaIce",
    "HallLittlewood",
    "PipeDreams",
    "Puzzles",
    "Schur",
    "SixVertex",
    "StochasticSixVertex",
    "SymplecticIce",
]
