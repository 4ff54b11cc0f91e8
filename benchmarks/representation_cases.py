"""Theta representations, the Gelfand-Graev module and determinants, beside the ways by hand."""

from __future__ import annotations

from functools import partial
from typing import Any

from measure import compare, duration, report, timed
from sage.all import (
    GF,
    QQ,
    ZZ,
    FockSpace,
    Partition,
    SymmetricFunctions,
    WeylCharacterRing,
    matrix,
    prod,
)

from sage_metaplectic import MetaplecticCover


def dimension(name: str, group: str, n: int, expected: int, S: Any = None) -> bool:
    """Time a Whittaker dimension, from the name of the group."""

    def call() -> Any:
        return MetaplecticCover(group, n).exceptional_characters()[0].whittaker_dimension(S)

    ours = timed(call)
    if ours.result != expected:
        raise AssertionError(f"{name}: the dimension is {ours.result}, not {expected}")
    text = f"{duration(ours.seconds):>8} (first {duration(ours.first)})   target 30 s"
    return report(name, text, ours.first < 30)


def against_ranks(name: str) -> bool:
    """Compare theta's dimension with the ranks of the blocks of a matrix over a prime field."""
    cover, u = MetaplecticCover("GL4", 5), GF(10007)(5)
    (chi,), F = cover.exceptional_characters(), cover.whittaker_functionals()
    ours = timed(chi.whittaker_dimension)

    def ranks() -> Any:
        z = [u**k for k in range(4)]
        tau = cover.scattering_matrix("w0", z=z, v=u**5, g={1: 2, 2: 3}).dense_matrix()
        blocks = ([F.rank(mu) for mu in orbit] for orbit in F.orbits())
        return sum(tau[block, block].rank() for block in blocks)

    theirs = timed(ranks)
    return compare(name, ours, theirs, ours.result == theirs.result, 20, "ranks")


def hopeless(name: str) -> bool:
    """Time the refusal of a dimension that is out of reach."""

    def call() -> bool:
        try:
            MetaplecticCover("SL60", 120).exceptional_characters()[1].whittaker_dimension()
        except ValueError:
            return True
        return False

    ours = timed(call, 1)
    return report(name, f"{duration(ours.first):>8}   target 10 s", ours.result and ours.first < 10)


def theta_value(name: str) -> bool:
    """Compare an exact value of theta with the spherical function at the same point."""
    cover, la = MetaplecticCover("GL4", 5), (1006, 500, 250, 0)
    (chi,) = cover.exceptional_characters()
    K, z, phi = chi.value_field(), chi.satake_parameters(), cover.spherical_whittaker_function()
    ours = timed(partial(chi.theta_value, la))
    theirs = timed(partial(phi, la, z=z, v=K.v(), g=K.g))
    return compare(name, ours, theirs, ours.result == theirs.result != 0, 20, "phi at the point")


def determinant(name: str, group: str, n: int, w: Any) -> bool:
    """Compare a symbolic determinant, expanded, with that of a matrix of Sage's fractions."""
    tau = MetaplecticCover(group, n).scattering_matrix(w)
    entries = {key: x.to_sage() for key, x in tau.dict().items()}
    ours = timed(lambda: tau.det() + 0)
    theirs = timed(lambda: matrix(tau.nrows(), tau.ncols(), entries).det())
    return compare(name, ours, theirs, ours.result.to_sage() == theirs.result, 2)


def characters(name: str) -> bool:
    """Compare a character of the dual group with that of Sage's character ring."""
    cover, labels = MetaplecticCover("F4", 1), (1, 1, 1, 1)
    ours = timed(partial(cover.dual_character, cover.weight_lattice().from_labels(labels)))
    ring = WeylCharacterRing("F4", style="coroots")
    theirs = timed(lambda: ring(*labels).weight_multiplicities(), 1)  # Sage caches them
    agree = sorted(map(ZZ, ours.result.coefficients())) == sorted(theirs.result.values())
    return compare(name, ours, theirs, agree, 3)


def structure_constants(name: str) -> bool:
    """Compare the action of a character with expanding it, and check it by a plethysm."""
    cover, la = MetaplecticCover("GL5", 3), Partition([4, 3, 2, 1])
    W, character = cover.gelfand_graev_module(), cover.dual_character(Partition([12, 9, 6, 3]))
    start = W[0, 0, 0, 0, 0]
    ours, theirs = timed(lambda: character * start), timed(lambda: W(character * start.expand()))
    functions = SymmetricFunctions(QQ)
    found = {Partition(nu): c for nu, c in ours.result.specialize(v=1, g=lambda a: -1).items()}
    plethysm = functions.s()(functions.s()[la](functions.p()[3]))
    agree = ours.result == theirs.result and found == {nu: c for nu, c in plethysm if len(nu) <= 5}
    return compare(name, ours, theirs, agree, 3, "by polynomials")


def canonical_basis(name: str) -> bool:
    """Race Sage's Fock space. Both sides keep what they compute, so each is timed once."""
    la, F = (12, *[0] * 11), FockSpace(2)
    module = MetaplecticCover("GL12", 2).gelfand_graev_module()
    ours = timed(lambda: module.canonical_basis(-1)[la], repeats=1)
    theirs = timed(lambda: F.natural()(F.G()[Partition(la)]), repeats=1)
    found = ours.result.specialize(g={1: -1 / F.q()})
    agree = {Partition(mu): c for mu, c in found.items()} == dict(theirs.result)
    return compare(name, ours, theirs, agree, 0.1, "FockSpace")


def inverse_intertwiner(name: str, group: str) -> bool:
    """Time the symbolic inverse of the intertwiner of w0."""
    A = MetaplecticCover(group, 2).intertwiner("w0")
    ours = timed(A.inverse, patience=1)
    assert (A[:1] * ours.result).list() == [1] + [0] * (A.nrows() - 1)
    return report(name, f"{duration(ours.seconds):>8}")


#: All orbits of the Weyl group, by the exponents of E8.
STEINBERG = prod(ZZ(31 + e) / (e + 1) for e in (1, 7, 11, 13, 17, 19, 23, 29))

CASES = {
    "theta's dimension, GL5, n = 7": partial(dimension, group="GL5", n=7, expected=21),
    "theta's dimension, F4, n = 13": partial(dimension, group="F4", n=13, expected=1),
    "theta's opposite, E8, n = 31": partial(dimension, group="E8", n=31, expected=STEINBERG, S=()),
    "theta's dimension, GL4, n = 5": against_ranks,
    "theta's dimension, refused": hopeless,
    "theta's value, GL4, n = 5": theta_value,
    "scattering determinant, GL2, n = 4": partial(determinant, group="GL2", n=4, w=[1]),
    "scattering determinant, G2, n = 2": partial(determinant, group="G2", n=2, w="w0"),
    "dual character, F4 at rho": characters,
    "Gelfand-Graev action, GL5, n = 3": structure_constants,
    "canonical basis G-, GL12, n = 2": canonical_basis,
    "inverse intertwiner, G2": partial(inverse_intertwiner, group="G2"),
    "inverse intertwiner, GL4": partial(inverse_intertwiner, group="GL4"),
}
