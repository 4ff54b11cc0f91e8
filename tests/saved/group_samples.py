"""The covering group, and an element of it."""

from sage_metaplectic import MetaplecticCover


def samples():
    H = MetaplecticCover("GL2", 4).over(9)
    t, c = H.field().gen(), H.field().base_ring().gen()
    return {"covering-group-element": H([[c / t, 1], [t**2, 1 / (c * t + 1)]], 3)}
