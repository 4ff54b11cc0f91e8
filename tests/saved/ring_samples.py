"""Members of the family of rings, to be saved."""

import sage_metaplectic as sm


def samples():
    f = sm.GaussLaurentRing(6, 2, sign=-1)("g5*z1 - v*g3/z2")
    return {"signed-polynomial": f, "known-values": [f.specialize(v=3), 1 / f.specialize(g={1: 2})]}
