"""Specialized vectors of Whittaker values, to be saved."""

from sage.all import QQ

import sage_metaplectic as sm


def samples():
    phi = sm.MetaplecticCover("GL3", 3).spherical_whittaker_function()
    return {"specialized-vector": phi.components((4, 2, 0), z=(2, 3, 5), v=QQ((1, 7)), g={1: 2})}
