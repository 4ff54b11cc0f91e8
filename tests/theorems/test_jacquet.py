"""The integral that defines the Whittaker functions, against the operators."""

import pytest

from sage_metaplectic import MetaplecticCover, ResidueField, check_jacquet_integral
from sage_metaplectic.whittaker.group.covering_group import CoveringGroup


@pytest.mark.parametrize(
    "case", [(1, 2, 5, 1), (2, 1, 2, 3), (2, 3, 7, 3), (2, 4, 9, 2), (3, 2, 5, 1), (3, 3, 4, 0)]
)
def test_the_integral_gives_the_values(case):
    assert check_jacquet_integral(*case)


def test_other_characters():
    assert check_jacquet_integral(2, 3, ResidueField(7, generator=5, scale=3, precision=30), 2)


def test_depth_two_reaches_every_coefficient_of_gl3_at_zero():
    G = MetaplecticCover("GL3", 3)
    W, zero = G.weyl_group(), (0, 0, 0)
    exponents = {k for w in W for u in W for k in G.whittaker_function(w)(zero, u).support()}
    assert max(max(-k[0], k[2]) for k in exponents) == 2
    assert check_jacquet_integral(3, 3, 4, 2)


@pytest.mark.parametrize("name", ["logarithm", "whittaker_character"])
def test_it_fails_with_an_inverted_character(name, monkeypatch):
    right = getattr(CoveringGroup, name)
    wrong = {"logarithm": lambda *x: -right(*x), "whittaker_character": lambda *x: right(*x) ** 2}
    monkeypatch.setattr(CoveringGroup, name, wrong[name])
    assert check_jacquet_integral(2, 3, 7, 1).failures


def test_a_hopeless_depth_is_refused_with_its_number_of_terms():
    with pytest.raises(ValueError, match=r"about 1.3e19 terms"):
        check_jacquet_integral(3, 3, 4, 10)
    with pytest.raises(ValueError, match=r"about \d.\de\d{9} terms"):
        check_jacquet_integral(200, 2, 5, 10**4)
    with pytest.raises(ValueError, match="smaller q"):
        check_jacquet_integral(2, 1, 10007, 0)


def test_gl1_has_one_term_at_any_depth():
    assert check_jacquet_integral(1, 3, 7, 100)
