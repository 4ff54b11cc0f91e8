"""The checks that ``TestSuite`` runs on a family of Macdonald polynomials."""

from __future__ import annotations

from itertools import combinations

from sage.misc.sage_unittest import InstanceTester

from ..roots.cartan import BRAID_LENGTHS
from .module import PolynomialModule


def check_hecke_relations(tester: InstanceTester, module: PolynomialModule) -> None:
    """Check the quadratic and braid relations of all affine nodes, and those of omega for GL_r."""
    roots, T = module.roots, module.apply_generator
    for i in roots.simple:
        for f in module.samples(i):
            holds = module.agree(T(i, T(i, f) + f), module.v * (T(i, f) + f))
            tester.assertTrue(holds, f"T_{i} breaks the quadratic relation on {f}")
            if roots.datum.is_general_linear:
                rotation, j = roots.walk(roots.generators[0]).rotation, (i + 1) % len(roots.simple)
                sides = module.apply(f, [(i, False)], rotation), T(j, module.apply(f, [], rotation))
                tester.assertTrue(module.agree(*sides), f"omega does not shift T_{i} on {f}")
    for (i, alpha), (j, beta) in combinations(roots.simple.items(), 2):
        if length := BRAID_LENGTHS.get(alpha.pairing(beta.root) * beta.pairing(alpha.root)):
            letters = [(i, False), (j, False)] * length
            for f in module.samples(i, j):
                sides = module.apply(f, letters[:length]), module.apply(f, letters[1 : length + 1])
                tester.assertTrue(module.agree(*sides), f"T_{i} and T_{j} do not braid on {f}")


def check_commutation(tester: InstanceTester, module: PolynomialModule) -> None:
    """Check that the Y_i commute."""
    walks = list(enumerate(map(module.roots.walk, module.roots.generators), 1))
    for mu in module.roots.some_weights():
        f = module.ring.monomial(mu)
        for (i, a), (j, b) in tester.some_elements(combinations(walks, 2)):
            sides = (module.apply(module.apply(f, *x), *y) for x, y in ((a, b), (b, a)))
            tester.assertTrue(module.agree(*sides), f"Y_{i} and Y_{j} do not commute on {f}")


def check_eigenfunctions(tester: InstanceTester, module: PolynomialModule) -> None:
    """Check that E[mu] is an eigenfunction of each Y_i."""
    for mu in module.roots.some_weights():
        f = module.element(module.polynomials.coefficients(mu))
        for i, b in enumerate(module.roots.generators, 1):
            sides = module.apply(f, *module.roots.walk(b)), module.eigenvalue(b, mu) * f
            tester.assertTrue(module.agree(*sides), f"E{list(mu)} is no eigenfunction of Y_{i}")
