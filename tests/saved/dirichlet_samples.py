"""The p-parts and the multiple Dirichlet series, to be saved."""

from sage.all import GF, CyclotomicField, polygen

import sage_metaplectic as sm


def samples():
    G = sm.MetaplecticCover("Sp4", 3)
    a, w = GF(25, "b").gen(), CyclotomicField(3, "w").gen()
    t = polygen(a.parent(), "t")
    return {
        "p-part-with-denominator": G.p_part((0, 1)),
        "function-field-series": G.multiple_dirichlet_series(a.parent(), [t**2 + a, t]),
        "eisenstein-series": G.multiple_dirichlet_series(w.parent(), [1 - w, 4]),
    }
