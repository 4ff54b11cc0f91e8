"""Matrices without labels and with subdivisions, and an operator."""

from copy import copy

import sage_metaplectic as sm


def samples():
    divided = copy(sm.TokuyamaIce(2).r_matrix())
    divided.subdivide([1], [2])
    return {
        "matrix": sm.MetaplecticCover("SL2", 3).intertwiner([1]),
        "transfer-operator": sm.vertex_models.SixVertex(1, 2, 3, 4, 5, 6).transfer_operator(
            4, periodic=True, twist={"-": 2}, sector={"-": 2}
        ),
        "subdivided-matrix": divided,
    }
