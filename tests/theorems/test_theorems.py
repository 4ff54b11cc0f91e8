"""The checks hold, and each fails when one weight or sign is changed."""

import pytest
from hypothesis import given
from hypothesis import strategies as st

from sage_metaplectic import (
    MetaplecticCover,
    MetaplecticIwahoriIce,
    check_averaged_operators,
    check_functional_equations,
    check_intertwiner_relations,
    check_main_theorem,
    check_r_matrix_dictionary,
    demo,
)
from sage_metaplectic.hecke import rational
from sage_metaplectic.whittaker import scattering


@pytest.mark.parametrize(
    ("r", "n", "bound"), [(1, 3, 4), (3, 1, 2), (2, 4, 8), (3, 3, 4), (4, 2, 2)]
)
def test_main_theorem(r, n, bound):
    report = check_main_theorem(r, n, bound)
    assert report
    assert report.checked >= (bound + 1) ** r


@pytest.mark.parametrize("name", ["a1", "a2", "b1", "b2", "c1", "c2"])
def test_main_theorem_fails_when_a_boltzmann_weight_is_changed(name, change_ice):
    change_ice(name, -1)
    report = check_main_theorem(3, 2, 1)
    assert not report
    failure = report.failures[0]
    assert failure.left != failure.right
    assert set(failure.case) == {"mu", "theta", "w"}
    assert "FAILS" in repr(report)


@given(st.data(), st.integers(1, 4), st.integers(1, 5))
def test_main_theorem_on_random_systems(data, r, n):
    mu = data.draw(st.lists(st.integers(0, 5), min_size=r, max_size=r))
    w = data.draw(st.permutations(range(1, r + 1)))
    ice = MetaplecticIwahoriIce(r, n, data.draw(st.sampled_from(["monochrome", "color", "full"])))
    cover, free = MetaplecticCover(f"GL{r}", n), ice.system(mu, None, w)
    z_rho, argument = cover.laurent_ring().monomial(range(r - 1, -1, -1)), free.whittaker_data()
    assert free.partition_function() == z_rho * cover.whittaker_function(w)(*argument)
    theta = data.draw(st.sampled_from([(0,) * r, *free.partition_functions_by_theta()]))
    value = cover.whittaker_function(w, theta)(*argument)
    assert ice.system(mu, theta, w).partition_function() == z_rho * value


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ((0, 2, 2), "r must"),
        ((2, 0, 2), "n must"),
        ((2, 2, -1), "bound must"),
        ((2, 2, 1.5), "bound must"),
        ((12, 2, 9), "smaller r or bound"),
    ],
)
def test_bad_arguments(arguments, message):
    with pytest.raises((TypeError, ValueError), match=message):
        check_main_theorem(*arguments)


def test_a_check_with_too_many_reports_is_refused(budget):
    budget("8 GB")
    with pytest.raises(MemoryError, match="a report for each of 25010001 mu"):
        check_main_theorem(2, 1, 5000)


def test_demo(capsys, monkeypatch, change_ice):
    monkeypatch.setattr(demo, "SWEEPS", [(2, 2, 2)])
    assert demo.main()
    assert capsys.readouterr().out.count("(1 - v)*g1*z1*z2^3*z3^2") == 2
    change_ice("c1", -1)
    assert not demo.main()


@pytest.mark.parametrize(("r", "n"), [(2, 1), (2, 4), (3, 2), (3, 3)])
def test_dictionary(r, n):
    assert check_r_matrix_dictionary(r, n)


@pytest.mark.parametrize(
    "name", ["colors cross", "colors turn", "equal scolors", "scolors cross", "scolors turn"]
)
def test_dictionary_fails_when_an_r_weight_is_changed(name, change_ice):
    change_ice(name, -1)
    assert not check_r_matrix_dictionary(2, 2)


def intertwining_reports(cover):
    la = cover.weight_lattice().from_labels([4, 4])
    z = cover.laurent_ring().gens()
    return [
        check_intertwiner_relations(cover),
        check_functional_equations(cover, la, [1]),
        check_averaged_operators(cover, z[0] ** 3 / (1 + z[1])),
    ]


@pytest.mark.parametrize(
    ("group", "n", "form"), [("GL3", 2, None), ("Sp4", 4, None), ("G2", 2, None), ("SO5", 3, -1)]
)
def test_intertwining_identities(group, n, form):
    assert all(intertwining_reports(MetaplecticCover(group, n, form)))


def test_intertwining_identities_fail_when_a_sign_is_changed(monkeypatch):
    row, action = scattering.scattering_row, rational.chinta_gunnells

    def wrong_row(cover, alpha, functional, x, v, g):
        return row(cover, alpha, functional, x, v, lambda a: g(a) if a % 3 != 1 else -g(a))

    monkeypatch.setattr(scattering, "scattering_row", wrong_row)
    monkeypatch.setattr(rational, "chinta_gunnells", lambda f, alpha: -action(f, alpha))
    reports = intertwining_reports(MetaplecticCover("SL3", 3))
    assert all(report.failures and not report for report in reports)


def test_a_check_of_nothing_is_not_true():
    assert not check_functional_equations(MetaplecticCover("GL2", 2), (0, 5))
    assert not check_r_matrix_dictionary(1, 2)
