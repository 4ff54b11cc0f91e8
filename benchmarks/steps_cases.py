"""The steps that follow the R-matrix: solvability conditions, and its recognition."""

from __future__ import annotations

from measure import duration, report, timed
from sage.all import QQ, polygens

from sage_metaplectic import MetaplecticIwahoriIce, VertexModel, vertex_models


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


def identify(name: str) -> bool:
    """Recognize the paper's R-matrix with ten colors and ten scolors."""
    run = timed(MetaplecticIwahoriIce(10, 10).r_table().identify, 3)
    return report(name, f"{duration(run.seconds):>8}", run.result.signature() == (10, 10))


CASES = {
    "solvability, Tokuyama, 2 unknowns": tokuyama,
    "solvability, LLT, 6 unknowns": llt,
    "identify, r = n = 10": identify,
}
