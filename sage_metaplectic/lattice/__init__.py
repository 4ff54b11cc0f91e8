"""Vertex models, their systems and R-matrices; and the paper's ice, as one of them."""

from .corners import IwahoriIce, MetaplecticIce, MetaplecticIwahoriIce, TokuyamaIce
from .quantum_group import PerkSchultzRMatrix, QuantumAffineSuperalgebra
from .r_matrices import RMatrix
from .spins import Color, Scolor
from .twists import DrinfeldTwist
from .vertex_model import VertexModel

__all__ = [
    "Color",
    "DrinfeldTwist",
    "IwahoriIce",
    "MetaplecticIce",
    "MetaplecticIwahoriIce",
    "PerkSchultzRMatrix",
    "QuantumAffineSuperalgebra",
    "RMatrix",
    "Scolor",
    "TokuyamaIce",
    "VertexModel",
]
