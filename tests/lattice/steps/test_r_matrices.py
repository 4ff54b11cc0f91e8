"""R-matrices as objects, and the equations for lines of different kinds."""

import pickle
import shlex
from copy import copy, deepcopy
from itertools import product

import pytest
from sage.all import QQ, SR, html, latex, polygen, polygens

from sage_metaplectic import (
    MetaplecticIce,
    MetaplecticIwahoriIce,
    RMatrix,
    VertexModel,
    check_yang_baxter,
    vertex_models,
)
from sage_metaplectic.lattice.yang_baxter.crossings import Origin, like


@pytest.mark.parametrize("n", [1, 2, 3, 4])
def test_the_eight_equations_of_gamma_and_delta(n):
    models = vertex_models.GammaIce(n), vertex_models.DeltaIce(n)
    R = {(A, B): A.solve_yang_baxter(B)[0] for A, B in product(models, repeat=2)}
    for A, B, C in product(models, repeat=3):
        assert check_yang_baxter(R[A, B], R[A, C], R[B, C])
    assert all(R[A, B].models() == (A, B) and R[A, B].check_unitarity(R[B, A]) for A, B in R)


def test_each_changed_weight_of_each_of_the_three_is_caught(gamma, delta):
    three = [A.solve_yang_baxter(B)[0] for A, B in ((gamma, delta), (gamma, gamma), (delta, gamma))]
    assert check_yang_baxter(*three) and check_yang_baxter(*map(dict, three))
    for j, key in product(range(3), three[0]):
        changed = [R | {key: 2 * R[key]} if k == j else R for k, R in enumerate(three)]
        assert not check_yang_baxter(*changed)
    assert not three[0].check_unitarity(three[2] | {"+-+-": 1})


def test_models_that_do_not_fit_are_named(gamma, delta):
    [GG], [GD] = gamma.solve_yang_baxter(), gamma.solve_yang_baxter(delta)
    for R in GD, GD.copy(), pickle.loads(pickle.dumps(GD)), GD.subs(t=2):
        with pytest.raises(ValueError, match=r"three kinds of line is check_yang_baxter\(R12, R13"):
            R.check_yang_baxter()
    with pytest.raises(ValueError, match=r"check_unitarity\(R21\)"):
        GD.check_unitarity()
    with pytest.raises(ValueError, match="line 3 has another model"):
        check_yang_baxter(GG, GD, GG)
    with pytest.raises(ValueError, match="line 3 has the spins"):
        check_yang_baxter(GG, GD, {"+a+a": 1, "-a-a": 1})
    with pytest.raises(TypeError, match="R13 must be a dictionary"):
        check_yang_baxter(GG, 5, GG)
    with pytest.raises(ValueError, match="R23 must be an R-matrix"):
        check_yang_baxter(GG, GG, [])
    assert GD.subs(t=1).check_yang_baxter()  # Gamma is Delta there.


def test_lines_with_other_spins_and_parameters(gamma):
    x, names = polygen(QQ, "x"), {"+": 0, "-": 1}
    table = gamma.specialize(z=x).weight_table()
    other = VertexModel({(names[a], b, names[c], d): w for (a, b, c, d), w in table.items()}, x)
    [GG], [GO] = gamma.solve_yang_baxter(), gamma.solve_yang_baxter(other)
    assert check_yang_baxter(GG, GO, GO).checked == 20 and check_yang_baxter(GG, GO, GO)


def test_cycles_of_columns():
    ice = MetaplecticIwahoriIce(2, 2)
    [R] = ice.solve_yang_baxter()
    report = check_yang_baxter(R, R, R)
    assert report and report.checked == ice.check_yang_baxter("RRR").checked
    assert not check_yang_baxter(R, R, R[0]) and check_yang_baxter(*[ice.r_matrix()] * 3)


def test_ice_takes_an_r_matrix_as_any_model_does():
    ice = MetaplecticIwahoriIce(2, 2)
    [R], plain = ice.solve_yang_baxter(), ice.vertex_model()
    for args, named in [
        ((R,), {}),
        ((R, ice), {}),
        ((R, None, [1]), {}),
        ((), {"R": R, "other": plain, "top_spins": [0]}),
        ((ice.r_matrix(),), {}),
    ]:
        assert ice.check_yang_baxter(*args, **named) == plain.check_yang_baxter(*args, **named)
    assert 0 < ice.check_yang_baxter("RTT", "proof", top_spins=[1]).checked < 320
    with pytest.raises(ValueError, match='belong to "RTT"'):
        ice.check_yang_baxter("RRR", R=R)


def test_the_methods_of_a_dictionary(gamma):
    [R] = gamma.solve_yang_baxter()
    key = tuple("++++")
    for other in R.copy(), copy(R), deepcopy(R), R | {}, {} | R, {"++++": 5} | R:
        assert type(other) is RMatrix and other == R and other is not R
        assert (other.spins(), other.parameters()) == (R.spins(), R.parameters())
        assert other.models() == (gamma, gamma)
    guess = R | {"++++": 1}
    assert guess[key] == guess["++++"] == guess.get("++++") == 1 != R[key] and len(guess) == 6
    guess |= {"----": 0}
    assert guess.copy() == guess and guess.pop("----") == 0 and "----" not in guess
    guess["----"] = guess.setdefault("++++", 7)
    del guess["++++"]
    assert guess[tuple("----")] == 1 and key not in guess
    with pytest.raises(KeyError):
        guess["++++"]
    assert RMatrix.fromkeys(["abab", "baba"], 2).matrix().trace() == 4


def test_values(gamma):
    [R] = gamma.solve_yang_baxter()
    z1, z2, t = R["++++"].parent().gens()
    assert R.subs(z1=2) == {key: w(2, z2, t) for key, w in R.items()}
    assert R.subs({z1: z2, z2: z1}, t=3) == {key: w(z2, z1, 3) for key, w in R.items()}
    assert R.subs(SR.var("t") == 0) == gamma.specialize(t=0).solve_yang_baxter()[0]
    assert R.subs(t=0).models() == (gamma.specialize(t=0),) * 2 and R.subs(t=0).check_yang_baxter()
    assert R.subs(t=SR.var("q") ** 2).check_yang_baxter() and R.subs(z1=z2).matrix().rank() == 4
    with pytest.raises(ValueError, match="no variable w"):
        R.subs(w=1)


def test_values_for_gauss_sums():
    R = MetaplecticIce(2, 2).r_table()
    assert R.subs(g1=3) == {key: w.specialize(g={1: 3}) for key, w in R.items()}
    assert R.subs(g={1: 3}).check_yang_baxter() and R.subs(residue_field=5).check_yang_baxter()
    assert R.subs(v=9).check_yang_baxter() and R.subs(v=9).subs(g1=3) == R.subs(g1=3)


def test_an_r_matrix_is_saved_even_if_its_rule_is_not():
    z = polygens(QQ, "z")[0]
    M = VertexModel.from_rule(lambda left, top: {(left, top): z**left}, z)
    R = M.solve_yang_baxter(top_spins=[0])[0]
    loaded = pickle.loads(pickle.dumps(R))
    assert R.models() == (M, M) and loaded == R and loaded.models() is None


def test_a_saved_r_matrix_needs_no_code_of_its_user():
    with_rule = VertexModel.from_rule(shlex.quote)  # It can be pickled, and is never called.
    R = like(RMatrix({"0000": 1}), {"0000": 1}, Origin((with_rule, with_rule)))
    assert b"shlex" in pickle.dumps(with_rule) and b"shlex" not in pickle.dumps(R)
    bosons, ice = vertex_models.HallLittlewood(), MetaplecticIce(2, 1)
    for M, tops in (bosons, range(3)), (vertex_models.GammaIce(2), None), (ice, None):
        [R] = M.solve_yang_baxter(top_spins=tops)
        assert pickle.loads(pickle.dumps(R)).models() == (M, M)


def test_an_r_matrix_says_for_which_top_spins_it_was_solved(gamma):
    z, t = polygens(QQ, "z, t")

    def bosons(left, m):  # From 5 paths on, the weights are wrong.
        if left == 0:
            return {(0, m): 1, (1, m - 1): int(m > 0)}
        return {(1, m): z, (0, m + 1): z * (1 - t ** (m + 1) + (m > 4))}

    M = VertexModel.from_rule(bosons, z)
    solutions = M.solve_yang_baxter(top_spins=range(3))
    [R] = solutions
    assert not M.check_yang_baxter(R, top_spins=range(7))
    [loaded], A = pickle.loads(pickle.dumps((solutions, R.matrix())))
    for x in R, R.copy(), R.subs(t=2), loaded, R.matrix().r_table(), A.r_table():
        assert x.top_spins() == (0, 1, 2) and "top spin among 0, 1, 2" in repr(x)
    assert "among 0, 1, 2" in repr(solutions) and "only for the top spins" in html(solutions)
    assert M.system([1, 0], [1, 0], [0, 0]).exchange_relation(1, R).check()
    with pytest.raises(ValueError, match="R does not solve"):
        M.system([5, 0], [1, 0], [4, 0]).exchange_relation(1, R)
    assert gamma.solve_yang_baxter(top_spins=["+"])[0].top_spins() == ("+",)
    [whole] = gamma.solve_yang_baxter(top_spins=["+", "-"])
    assert whole.top_spins() is None and "only" not in repr(whole)


def test_r_matrices_typeset():
    R = MetaplecticIce(2, 2).r_table()
    text = html([R])
    assert "tikz" not in text and r"w_{0} & w_{1} & w_{0} & w_{1} & g(1)" in text
    assert text.count(r"\\") == 15 and latex(R) == R.tikz()
    odd = html(RMatrix({(r"\input", "中", ("a&b", 1), "50%"): 1}))
    assert odd.isascii() and r"\input" not in odd and odd.count(" & ") == 8
    assert r"{\verb|[005C]input|}" in odd
    assert r"\char" not in odd
