"""Lattice models: the transfer beside Sage's Tokuyama formula, the proof, and the solver."""

from __future__ import annotations

from functools import partial

from measure import compare, duration, report, timed
from sage.all import GelfandTsetlinPatterns

from sage_metaplectic import MetaplecticIce, MetaplecticIwahoriIce, TokuyamaIce


def against_tokuyama(name: str, top: tuple[int, ...]) -> bool:
    """Compare with Sage's sum over patterns, whose t is -v and whose variables are reversed."""
    ours = timed(lambda: TokuyamaIce(len(top)).system(top).partition_function())
    theirs = timed(GelfandTsetlinPatterns(top_row=list(top)).Tokuyama_formula, 1)
    ours_in_sage = ours.result.to_sage()
    *z, v = ours_in_sage.parent().gens()
    return compare(name, ours, theirs, theirs.result(-v, *reversed(z)) == ours_in_sage, 100)


def proof(name: str) -> bool:
    """Run the proof of the Yang-Baxter equation, within 5 seconds."""
    run = timed(partial(MetaplecticIwahoriIce(5, 5).check_yang_baxter, weights="proof"), 1)
    met = bool(run.result) and run.result.checked == 11300 and run.seconds < 5
    return report(name, f"{duration(run.seconds):>8}, {run.result.checked:,} equations", met)


def solver(name: str, r: int, n: int) -> bool:
    """Find the R-matrices of ice from its Boltzmann weights, within a minute."""
    run = timed(MetaplecticIwahoriIce(r, n).vertex_model().solve_yang_baxter, 1)
    met = len(run.result) == 1 and run.seconds < 60
    return report(name, f"{duration(run.seconds):>8}, dimension {len(run.result)}", met)


def six_rows(name: str, n: int, colored: bool) -> bool:
    """Time a six-row system with a free left boundary; with colors, their order is reversed."""
    ice = MetaplecticIwahoriIce(6, n) if colored else MetaplecticIce(6, n)
    system = ice.system((0, 2, 3, 5, 7, 8))
    run = timed(system.partition_function)
    terms, states = int(run.result.number_of_terms(expanded=True)), int(system.cardinality())
    text = f"{duration(run.seconds):>8}, {run.megabytes:.0f} MB, {states:,} states, {terms:,} terms"
    return report(name, text)


CASES = {
    "Tokuyama ice at (8, 6, 4, 2, 0)": partial(against_tokuyama, top=(8, 6, 4, 2, 0)),
    "Yang-Baxter proof, n = r = 5": proof,
    "R-matrix solver, r = 2, n = 2": partial(solver, r=2, n=2),
    "R-matrix solver, r = 3, n = 2": partial(solver, r=3, n=2),
    "six rows, six colors, n = 2": partial(six_rows, n=2, colored=True),
    "six rows, six colors, n = 3": partial(six_rows, n=3, colored=True),
    "six rows, one color, n = 2": partial(six_rows, n=2, colored=False),
    "six rows, one color, n = 3": partial(six_rows, n=3, colored=False),
}
