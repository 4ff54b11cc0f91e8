"""Models from rules, ice as a plain model, and the catalog with Sage's own objects."""

import pytest
from sage.all import (
    GF,
    QQ,
    RBF,
    RDF,
    RR,
    SR,
    Composition,
    GelfandTsetlinPatterns,
    IntegerVectors,
    Partition,
    PartitionTuple,
    RootSystem,
    Set,
    SkewPartition,
    SymmetricFunctions,
    Zmod,
    dumps,
    exp,
    loads,
    plot,
    prod,
    vector,
)

import sage_metaplectic as sm
from sage_metaplectic import VertexModel
from sage_metaplectic import vertex_models as models

z = QQ["z"].gen()


def one_vertex(model, top):
    return model.system([top], left=[0]).partition_function()


def test_a_rule_is_asked_anew_after_what_it_reads_has_changed():
    setting = {"t": 2}

    def rule(left, top):
        return {(left, top): z * setting["t"] ** top}

    old = VertexModel.from_rule(rule, z)
    assert one_vertex(old, 3) == 8 * one_vertex(old, 0)
    assert one_vertex(old.specialize(z=1), 3) == 8
    assert VertexModel.from_rule(rule, z) == old
    setting["t"] = 5
    new = VertexModel.from_rule(rule, z)
    assert new != old and new.fuse(2) != old.fuse(2)
    assert one_vertex(new, 3) == 125 * one_vertex(new, 0)
    assert [one_vertex(M.specialize(z=1), 3) for M in (old, new)] == [8, 125]
    with pytest.raises(ValueError, match="make the model again"):
        one_vertex(old, 4)


@pytest.mark.parametrize(
    ("derived", "spin"),
    [(lambda M: M, int), (lambda M: M.specialize(z=1), int), (lambda M: M.fuse(1), lambda m: (m,))],
)
def test_no_result_mixes_two_rules(derived, spin):
    setting = {"c": 2}
    model = derived(VertexModel.from_rule(lambda a, m: {(a, m): setting["c"] if m > 29 else 1}, z))
    assert [one_vertex(model, spin(m)) for m in range(31)] == [1] * 30 + [2]
    setting["c"] = 3
    with pytest.raises(ValueError, match="make the model again"):
        model.system([spin(30), spin(31)], left=[0]).partition_function()


def test_a_specialized_model_keeps_the_spins_that_only_zeros_have():
    M = VertexModel({"a0a0": z, "b1b1": 0, "c2c2": z - 1}, z).specialize(z=1)
    assert M.horizontal_spins() == ("a", "b", "c") and M.vertical_spins() == ("0", "1", "2")
    assert M.weight_table() == {tuple("a0a0"): 1}


def test_the_six_vertex_model_has_its_variables_over_a_finite_field():
    Z = models.SixVertex(*map(GF(7), [2, 3, 4, 5, 6])).standard_system(2).partition_function()
    assert Z.base_ring() is GF(7) and Z == (2 * 3 + 4 * 5) * Z.parent().gen() ** 2


@pytest.mark.parametrize("fusion", ["monochrome", "color"])
def test_states_of_ice_stay_such_when_spins_are_given(fusion):
    S = sm.IwahoriIce(3, fusion).system((3, 1, 0), [1, 2])
    edge = next(x for x in S.edges() if S[0].spin(x) != S[1].spin(x))
    spin = S[0].spin(edge)
    expected = [x for x in S if x.spin(edge) == spin]
    found = loads(dumps(S.given({edge: spin}).given({edge: {spin}})))
    assert 0 < len(expected) < S.cardinality() and set(found) == set(expected)
    for state in found:
        assert S(*state.to_gelfand_tsetlin_pattern(colored=True)) == state
        assert state.fuse("full").weight() == state.weight()
        assert repr(state) == repr(S(state))


def test_ice_takes_what_every_model_does():
    ice = sm.IwahoriIce(2, "color")
    assert ice.weight_table(top_spins=[{1}]) == ice.weight_table(top_spins=[(1, 0)]) != {}
    S = sm.TokuyamaIce(2).system((2, 0))
    assert repr(S.picture(probabilities="c1")) == repr(S.picture(probabilities=[sm.Color(1)]))
    assert repr(S[0].picture(hide="w0")) == repr(S[0].picture(hide=[sm.Scolor(0)]))


@pytest.mark.parametrize(
    "weight", [GF(7)(3), 0.1, RR(3), RDF(0.5) * z, RBF(1) / 3, GF(7)["z"].gen()]
)
def test_a_rules_weights_are_not_lifted_to_the_rationals(weight):
    def rule(left, top):
        return {(left, top): weight}

    for model in VertexModel.from_rule(rule), VertexModel.from_rule(rule, z).specialize(z=2):
        with pytest.raises(ValueError, match="as ring="):
            one_vertex(model, 0)
    expected = one_vertex(VertexModel({(0, 0, 0, 0): weight}), 0)
    found = one_vertex(VertexModel.from_rule(rule, ring=expected.parent()), 0)
    assert (found.parent(), repr(found)) == (expected.parent(), repr(expected))


def test_a_choice_of_spins_for_a_rule_is_a_set():
    M = VertexModel.from_rule(lambda left, top: {(left, top): 1})
    for choice in range(3), [0, 1, 2], iter([0, 1]):
        with pytest.raises(ValueError, match=r"top\[0\] must be a spin.*set\(range\(3\)\)"):
            M.system(top=[choice] * 2, rows=1)
    for choice in set(range(3)), Set([0, 1, 2]):
        assert M.system(top=[choice] * 2, left=[0]).cardinality() == 9


@pytest.mark.parametrize(
    "ice",
    [sm.TokuyamaIce(2), sm.IwahoriIce(2), sm.MetaplecticIce(2, 2), sm.MetaplecticIwahoriIce(2, 2)],
)
def test_ice_stands_in_for_its_vertex_model(ice):
    plain, own = ice.vertex_model(), ice.system((1, 0))
    Z, sides = own.partition_function(), own.boundary()
    assert ice.system(**sides).partition_function() == Z
    assert (
        ice.system(sides["top"], sides["right"], sides["bottom"], None, 2).partition_function() == Z
    )
    assert loads(dumps(ice.system(**sides)[0])) in ice.system(**sides)
    assert ice.system(sides["top"], sides["right"], sides["bottom"]).partition_function() == Z
    torus = {"rows": 2, "columns": 2, "periodic": "both"}
    assert ice.system(**torus).cardinality() == plain.system(**torus).cardinality()
    assert ice.fuse(2).weight_table() == plain.fuse(k=2).weight_table()
    assert loads(dumps(ice.fuse(k=2))) == ice.fuse(2)
    assert ice.fuse(fusion="full") is ice.fuse("full")
    assert ice != plain and plain != ice
    with pytest.raises(TypeError, match="thetas"):
        ice.system((1, 0), thetas=(0, 0))


@pytest.mark.parametrize("entry", [models.GammaIce, models.DeltaIce])
def test_patterns_of_gamma_and_delta_ice(entry):
    patterns = [x.to_gelfand_tsetlin_pattern() for x in entry(1).standard_system((4, 2, 0))]
    strict = GelfandTsetlinPatterns(top_row=[4, 2, 0], strict=True)
    assert sorted(map(list, patterns)) == sorted(map(list, strict))
    with pytest.raises(ValueError, match="has no pattern"):
        entry(1).system(top="--", bottom="--", rows=1)[0].to_gelfand_tsetlin_pattern()


def test_a_pattern_has_one_weight_in_gamma_ice_and_in_the_papers():
    papers = sm.MetaplecticIce(3, 2).system((4, 2, 0))
    for state in models.GammaIce(2).standard_system((4, 2, 0)):
        assert papers(loads(dumps(state)).to_gelfand_tsetlin_pattern()).weight() == state.weight()


def test_the_catalog_takes_sages_objects():
    ambient = RootSystem("A2").ambient_space()
    ours = sm.MetaplecticCover("GL3", 1).weight_lattice()
    forms = [Partition, Composition, IntegerVectors(), vector, ambient, ours, iter]
    for entry, more in [
        (models.Schur(), [3]),
        (models.HallLittlewood(), [3]),
        (models.DemazureAtoms(3), []),
        (models.GammaIce(2), []),
        (models.DeltaIce(2), []),
        (models.SymplecticIce(), []),
    ]:
        for form in forms:
            assert entry.standard_system(form([4, 2, 1]), *more) is entry.standard_system(
                [4, 2, 1], *more
            )
    llt, bosons = models.LLT(2), models.HallLittlewood()
    assert llt.standard_system(PartitionTuple([[2], []]), 2) is llt.standard_system([[2], []], 2)
    skew = SkewPartition([[3, 2], [1]])
    assert bosons.standard_system(skew, 2) is bosons.standard_system([3, 2], 2, [1])
    with pytest.raises(ValueError, match="leave out inner"):
        bosons.standard_system(skew, 2, [1])
    with pytest.raises(TypeError, match="cannot be a skew partition"):
        models.GammaIce(2).standard_system(skew)


@pytest.mark.parametrize("shape", [[[3, 2], [1]], [[3, 2, 2], [2, 1]], [[2, 2, 2], [1]]])
def test_skew_schur_polynomials(shape):
    Z = models.Schur().standard_system(SkewPartition(shape), 2).partition_function()
    zs, s = Z.parent().gens(), SymmetricFunctions(QQ).s()
    assert Z == zs[0] * prod(zs) ** len(shape[1]) * s(SkewPartition(shape)).expand(2)(*zs)


def test_sages_function_plot_shows_what_the_method_does():
    G, ice = sm.MetaplecticCover("SL3", 2), sm.TokuyamaIce(2)
    S = ice.system((1, 0))
    drawables = [S[0], S, ice, ice.r_table(), S.picture(), G.p_part()]
    for x, *arguments in [*zip(drawables), (G.spherical_whittaker_function(), (1, 1))]:
        assert plot(x, *arguments)._extra_kwds == x.plot(*arguments)._extra_kwds
        assert plot(x, *arguments)._extra_kwds["axes"] is False
    assert plot(S[0], weights=True, axes=True)._extra_kwds["axes"]


def test_a_plot_writes_a_weight_that_has_no_latex_as_its_text(caplog, tmp_path):
    VertexModel({"a0a0": RBF(1) / 3, "b0b0": z / RBF(7)}).picture().save(tmp_path / "a.png", dpi=20)
    assert "glyph" not in caplog.text


def test_a_rule_takes_a_symbolic_variable_as_a_table_does():
    t, x = QQ["t"].gen(), SR.var("x")
    rule = VertexModel.from_rule(lambda left, top: {(left, top): 1 + t}, ring=t.parent())
    table = VertexModel({(0, 0, 0, 0): 1 + t})
    assert one_vertex(rule.specialize(t=x**2), 0) == one_vertex(table.specialize(t=x**2), 0) != 1


def test_the_stochastic_model_names_the_remedy_for_a_q_that_does_not_serve():
    with pytest.raises(TypeError, match=r"q must be .* exp\(-1\).n\(\)"):
        models.StochasticSixVertex(exp(-1))
    rounded = models.StochasticSixVertex(exp(-1).n(), z=0.5).standard_system(3)
    exactly = models.StochasticSixVertex(z=QQ(1) / 2).standard_system(3)
    for bottom, Z in exactly.partition_functions(at={"q": exp(-1)}).items():
        assert abs(Z.n() - rounded.partition_functions()[bottom]) < 1e-14
    with pytest.raises(ValueError, match="have a pole"):
        models.StochasticSixVertex(Zmod(6)(3), z=1)
