"""Matrices without labels, and with subdivisions."""

from copy import copy

import sage_metaplectic as sm


def samples():
    divided = copy(sm.TokuyamaIce(2).r_matrix())
    divided.subdivide([1], [2])
    return {
        "matrix": sm.MetaplecticCover("SL2", 3).intertwiner([1]),
        "subdivided-matrix": divided,
    }
