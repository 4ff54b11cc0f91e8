"""Members of the family of rings, to be saved."""

import sage_metaplectic as sm


def samples():
    return {"signed-polynomial": sm.GaussLaurentRing(6, 2, sign=-1)("g5*z1 - v*g3/z2")}
