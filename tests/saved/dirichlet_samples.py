"""The p-parts and the multiple Dirichlet series, to be saved."""

from sage.all import GF, QQ, CyclotomicField, QuadraticField, polygen

import sage_metaplectic as sm


def samples():
    G = sm.MetaplecticCover("Sp4", 3)
    a, w = GF(25, "b").gen(), CyclotomicField(3, "w").gen()
    t = polygen(a.parent(), "t")
    quadratic, x, i = sm.MetaplecticCover("SL3", 2), polygen(GF(3)), QuadraticField(-1, "i").gen()
    return {
        "p-part-with-denominator": G.p_part((0, 1)),
        "function-field-series": G.multiple_dirichlet_series(a.parent(), [t**2 + a, t]),
        "eisenstein-series": G.multiple_dirichlet_series(w.parent(), [1 - w, 4]),
        "tables": (G.p_part().table(), G.spherical_whittaker_function().table([(0, 0), (1, 0)])),
        "signed-series": (
            quadratic.p_part((1, 0), sign=-1),
            quadratic.multiple_dirichlet_series(x.parent(), [x**2 + 1, x]),
            quadratic.multiple_dirichlet_series(QQ, [-6, 5]),
            sm.MetaplecticCover("SL2", 4).multiple_dirichlet_series(i.parent(), [2 + i]),
            G.multiple_dirichlet_series(CyclotomicField(6), [w, 2]),
        ),
    }
