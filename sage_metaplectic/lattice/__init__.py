"""Vertex models, their systems and R-matrices; and the paper's ice, as one of them."""

from .colors import Color, Scolor
from .ice.corners import IwahoriIce, MetaplecticIce, MetaplecticIwahoriIce, TokuyamaIce
from .systems.caps import Caps
from .systems.vertex_network import VertexNetwork
from .vertex_model import VertexModel
from .yang_baxter.braids import check_yang_baxter
from .yang_baxter.quantum_group import PerkSchultzRMatrix, QuantumAffineSuperalgebra
from .yang_baxter.r_matrices import RMatrix
from .yang_baxter.twists import DrinfeldTwist

__all__ = [
    "Caps",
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
    "VertexNetwork",
    "check_yang_baxter",
]
