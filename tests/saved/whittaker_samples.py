"""Objects of the rings, the root data and the representation theory, to be saved."""

import sage_metaplectic as sm
from sage_metaplectic.support.report import compare_sides


def samples():
    G = sm.MetaplecticCover("GSp4", 4)
    R, P, T = G.gauss_sum_ring(), G.laurent_ring(), G.demazure_whittaker_operators()
    phi, z1 = G.parahoric_whittaker_function([2], [1]), P.gen()
    E = sm.MetaplecticMacdonaldPolynomials(3, 3)
    return {
        "gauss-sum-ring": R,
        "gauss-sum": R.g(3) * R.g(2) - 5,
        "laurent-ring": P,
        "large-value": G.spherical_whittaker_function()((12, 5, 1)),
        "huge-integers": 3**100 * z1 ** (2**70) - R.v() ** -(2**65),
        "zero": P.zero(),
        "fraction-field": P.fraction_field(),
        "fraction": z1 / (2 - R.g(1) * z1),
        "formal-root": (z1 + R.g(2) / z1).specialize(v=3),
        "residue-field": sm.ResidueField(25, scale=2),
        "cover": G,
        "cover-with-form": sm.MetaplecticCover("GL3", 5, sm.kazhdan_patterson_form(3, 1)),
        "root-datum": G.dual_group(),
        "weight-lattice": G.weight_lattice(),
        "weight": G.weight_lattice()((2, -1, 0)),
        "weyl-group": G.weyl_group(),
        "weyl-group-element": G.weyl_group().from_reduced_word([2, 1]),
        "metaplectic-lattice": G.metaplectic_lattice(),
        "functionals": G.whittaker_functionals(),
        "functional": G.whittaker_functionals()((1, 0, 1)),
        "whittaker-function": phi,
        "whittaker-function-theta": sm.MetaplecticCover("GL3", 3).whittaker_function(
            [1], (1, 0, 2)
        ),
        "vectors": G.whittaker_vectors(),
        "vector": phi.components((6, 2, 0)),
        "operators": T,
        "operator": T.Tw_inverse([1, 2]),
        "scattering-matrix": sm.MetaplecticCover("SL2", 3).scattering_matrix([1]),
        "p-part": G.p_part((1, 0)),
        "macdonald-polynomials": E,
        "macdonald-polynomial": E[0, 2, -1],
        "report": compare_sides("Squares", (({"k": k}, R(k * k), R(2 * k)) for k in range(4))),
    }
