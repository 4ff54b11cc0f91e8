"""The pictures of supports and p-parts."""

import math
from itertools import product

import pytest
from sage.all import QQ, ascii_art, latex

from sage_metaplectic.drawing.support import embedding, p_part_picture, plot_support
from sage_metaplectic.roots.coxeter import reflect
from sage_metaplectic.roots.groups import root_datum

RANK_TWO = ["GL3", "SL3", "PGL3", "Sp4", "GSp4", "SO5", "SO4", "G2"]


@pytest.mark.parametrize("group", [*RANK_TWO, "GL2", "SL2"])
def test_the_weyl_group_acts_by_isometries(group):
    datum = root_datum(group)
    embed = embedding(datum)
    for weight, i in product(product(range(-2, 3), repeat=datum.dimension()), datum.index_set()):
        image = embed(reflect(datum, i, weight))
        assert math.hypot(*image) == pytest.approx(math.hypot(*embed(weight)), abs=1e-8)
    assert all(math.hypot(*embed(root)) >= 1 - 1e-8 for root in datum.simple_roots().values())


@pytest.mark.parametrize("group", ["GL3", "Sp4", "G2", "GL2", "GL1"])
def test_each_label_has_its_points_and_its_own_look(group):
    datum = root_datum(group)
    zeros = (0,) * (datum.dimension() - 1)
    labels = ["_a", "$x^$", r"\input", *range(9)]
    points = {label: [(k, *zeros), (-k - 1, *zeros)] for k, label in enumerate(labels)}
    graphics = plot_support(points, datum)
    drawn = [p for p in graphics if p.options().get("legend_label")]
    embed = embedding(datum)
    assert [set(zip(p.xdata, p.ydata, strict=True)) for p in drawn] == [
        set(map(embed, weights)) for weights in points.values()
    ]
    assert len({(p.options()["rgbcolor"], p.options()["marker"]) for p in drawn}) == len(labels)
    figure = graphics.matplotlib()
    figure.draw_without_rendering()
    assert len(figure.axes[0].get_legend().get_texts()) == len(labels)


@pytest.mark.parametrize("group", ["GL3", "GL2"])
@pytest.mark.parametrize("size", [0, 10**9])
def test_empty_and_wide_supports(group, size, tmp_path):
    datum = root_datum(group)
    points = {0: [(size,) + (0,) * (datum.dimension() - 1), (0,) * datum.dimension()]}
    plot_support(points if size else {}, datum).save(str(tmp_path / "support.png"))
    assert (tmp_path / "support.png").read_bytes().startswith(b"\x89PNG")


def test_other_ranks_are_refused():
    with pytest.raises(ValueError, match="semisimple rank 2"):
        plot_support({}, root_datum("GL4"))
    with pytest.raises(ValueError, match="rank 3"):
        p_part_picture({(0, 0, 0): 1})
    with pytest.raises(ValueError, match="smaller twist"):
        p_part_picture({(10**6, 10**6): 1})


def test_a_long_coefficient_is_named():
    t = QQ["t"].gen()
    picture = p_part_picture({(0, 0): t**2, (2, 1): (1 + t) ** 20})
    assert "H(2, 1)" in str(ascii_art(picture))
    assert "{$t^{2}$}" in latex(picture)


def test_a_central_shift_does_not_move_a_weight():
    embed = embedding(root_datum("GL3"))
    assert embed((10**20 + 1, 10**20, 10**20)) == embed((1, 0, 0)) != embed((0, 0, 0))
