"""The p-parts and the multiple Dirichlet series, to be saved."""

import sage_metaplectic as sm


def samples():
    G = sm.MetaplecticCover("Sp4", 3)
    return {
        "p-part-with-denominator": G.p_part((0, 1)),
    }
