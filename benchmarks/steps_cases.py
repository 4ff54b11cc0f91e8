"""The steps that follow the R-matrix: solvability conditions, its recognition, and expansions."""

from __future__ import annotations

from itertools import combinations

from measure import duration, report, timed
from sage.all import QQ, SymmetricFunctions, polygens

from sage_metaplectic import MetaplecticIwahoriIce, RMatrix, VertexModel, vertex_models


def tokuyama(name: str) -> bool:
    """Find k = 1 + t in Tokuyama's table, within 5 seconds."""
    z, t, k = polygens(QQ, "z, t, k")
    model = vertex_models.SixVertex(1, z, t, z, k * z, 1, z)
    run = timed(lambda: model.solvability_conditions([k, t]))
    met = k.parent().ideal(k - 1 - t) in run.result and run.seconds < 5
    return report(name, f"{duration(run.seconds):>8}, {len(run.result)} ideals", met)


def llt(name: str) -> bool:
    """Give six of the 25 weights of the LLT model with two colors an unknown factor."""
    z, _, *unknowns = polygens(QQ, "z, t, a, b, c, d, e, f")
    factors = dict(zip((1, 3, 7, 12, 15, 20), unknowns, strict=True))
    entries = enumerate(vertex_models.LLT(2).weight_table().items())
    model = VertexModel({key: z.parent()(x) * factors.get(k, 1) for k, (key, x) in entries}, z)
    run = timed(lambda: model.solvability_conditions(unknowns), 1)
    ones = dict.fromkeys(unknowns, 1)
    met = any(not any(f.subs(ones) for f in ideal.gens()) for ideal in run.result)
    return report(name, f"{duration(run.seconds):>8}, {len(run.result)} ideals", met)


def eight_vertex(name: str) -> bool:
    """Find Baxter's curve of the eight-vertex rows that commute with (2, 3, 5, 7)."""

    def row(*weights: object) -> VertexModel:
        pairs = ("++++", "----"), ("+-+-", "-+-+"), ("-++-", "+--+"), ("++--", "--++")
        return VertexModel({key: x for keys, x in zip(pairs, weights, strict=True) for key in keys})

    a, b, c, d = unknowns = polygens(QQ, "a, b, c, d")
    run = timed(lambda: row(2, 3, 5, 7).solvability_conditions(unknowns, row(*unknowns)), 5)
    curve = a.parent().ideal(6 * c * d - 35 * a * b, 6 * (a**2 + b**2 - c**2 - d**2) + 61 * a * b)
    met = curve in run.result and run.seconds < 1
    return report(name, f"{duration(run.seconds):>8}, {len(run.result)} ideals", met)


def schur_expansion(name: str) -> bool:
    """Expand an LLT polynomial in 8 variables, which has 47,448 terms, in Schur functions."""
    schur, shapes = SymmetricFunctions(QQ["t"]).schur(), [[2], [3], [3]]
    run = timed(lambda: vertex_models.LLT(3).standard_system(shapes, 8).expand(schur), 5)
    at_one = run.result.map_coefficients(lambda c: c(1))
    met = at_one == schur.prod(schur[la] for la in shapes) and run.seconds < 0.75
    return report(name, f"{duration(run.seconds):>8}, {len(run.result)} Schur functions", met)


def reflection(name: str) -> bool:
    """Find the three families of boundaries for the stochastic R-matrix with three spins."""
    z1, z2, t = polygens(QQ, "z1, z2, t")
    table = {(i, i, i, i): z2 - t * z1 for i in range(3)}
    for i, j in combinations(range(3), 2):
        table |= {(i, j, i, j): t * (z2 - z1), (i, j, j, i): (1 - t) * z1}
        table |= {(j, i, j, i): z2 - z1, (j, i, i, j): (1 - t) * z2}
    run = timed(RMatrix(table).solve_reflection, 1)
    return report(name, f"{duration(run.seconds):>8}", len(run.result) == 3)


def identify(name: str) -> bool:
    """Recognize the paper's R-matrix with ten colors and ten scolors."""
    run = timed(MetaplecticIwahoriIce(10, 10).r_table().identify, 3)
    return report(name, f"{duration(run.seconds):>8}", run.result.signature() == (10, 10))


CASES = {
    "solvability, Tokuyama, 2 unknowns": tokuyama,
    "solvability, LLT, 6 unknowns": llt,
    "solvability, eight vertices, 4 unknowns": eight_vertex,
    "Schur expansion of an LLT polynomial": schur_expansion,
    "reflection equation, three spins": reflection,
    "identify, r = n = 10": identify,
}
