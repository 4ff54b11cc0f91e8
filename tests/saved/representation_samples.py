"""Operators, and the objects of theta representations and the Gelfand-Graev module, to be saved."""

import sage_metaplectic as sm


def samples():
    G = sm.MetaplecticCover("SL3", 3)
    T, U = G.demazure_whittaker_operators(), sm.MetaplecticMacdonaldPolynomials(3, 2).operators()
    chi, W = G.exceptional_characters()[2], G.gelfand_graev_module()
    return {
        "canonical-element": W.canonical_basis(-1)(W[3, 2]) / 2,
        "dominant-weights": W.indices(),
        "hecke-operator": (T.v() * T[1] + 1) * T.Tw_inverse([1, 2]) * T.translation((3, 0)),
        "macdonald-of-a-cover": sm.MetaplecticCover("Sp4", 2).macdonald_polynomials(True, q=3),
        "macdonald-operators": U,
        "macdonald-operator": U[1] * U[2] - U.v(),
        "exceptional-character": chi,
        "theta-field": chi.value_field(),
        "theta-value": chi.satake_parameters()[0] ** 10**20 / (2 + chi.value_field().g(2)),
        "factored-fraction": G.scattering_determinant([1, 2]),
        "gelfand-graev-module": W,
        "gelfand-graev-element": W[-3, 4],
    }
