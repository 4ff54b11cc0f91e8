"""Sectors, operators and Hamiltonians against whole transfer matrices; and the engine's switch."""

from itertools import product
from math import cosh, exp, sinh
from random import Random

import numpy
import pytest
from sage.all import (
    CDF,
    GF,
    QQ,
    RDF,
    RR,
    ZZ,
    AlternatingSignMatrices,
    CyclotomicField,
    binomial,
    dumps,
    loads,
    matrix,
    polygens,
    vector,
)

from sage_metaplectic import MetaplecticIce, VertexModel, vertex_models
from sage_metaplectic.kernel import dense
from sage_metaplectic.lattice.systems import transfer_operators
from sage_metaplectic.lattice.transfer import spectra, switching

SixVertex = vertex_models.SixVertex
GENERIC = SixVertex(1, 2, 3, -4, 5, 7)
z, q = polygens(QQ, "z, q")


def random_model(ring, spins="+-", keep=lambda key: True):
    draw = Random(0)
    keys = filter(keep, product(spins, repeat=4))
    return VertexModel({key: ring(draw.randint(1, 9)) for key in keys})


def passes_or_swaps(key):
    return sorted(key[:2]) == sorted(key[2:])


COLORED = random_model(ZZ, "abc", passes_or_swaps)
ISING = VertexModel(
    {(a, b, s, s): RDF(exp(s * (a + b) / 2.3)) for a, b, s in product((1, -1), repeat=3)}
)

ROWS = [
    (GENERIC, 8, {"periodic": True}),
    (GENERIC, 1, {"periodic": True}),
    (GENERIC, 9, {"periodic": True, "twist": {"-": CDF(1, 2)}, "sector": {"-": 4}}),
    (GENERIC, 5, {"periodic": True, "left": {"+": 2, "-": 3}, "sector": {"+": 2}}),
    (GENERIC, 7, {"left": "+", "right": "+", "sector": {"+": 3}}),
    (GENERIC, 6, {"left": {"+": 2, "-": 3}, "right": {"+": 5, "-": 1}}),
    (GENERIC, 40, {"periodic": True, "sector": {"-": 1}}),
    (COLORED, 6, {"periodic": True, "sector": {"a": 2, "c": 1}}),
    (COLORED, 4, {"periodic": True, "sector": {"b": 1}}),
    (random_model(RDF, "abc"), 4, {}),
    (VertexModel({"++++": 2, "+-++": 3}), 3, {}),
    (VertexModel({"-+++": 2}), 3, {"periodic": True}),
    (VertexModel({"++++": 2}), 3, {}),
    (MetaplecticIce(1, 2), 4, {"z": [2], "v": QQ((1, 4)), "g": {1: QQ((1, 2))}}),
]


@pytest.mark.parametrize("compiled", [True, False])
@pytest.mark.parametrize(("model", "columns", "options"), ROWS)
def test_an_operator_is_its_matrix(model, columns, options, compiled, monkeypatch):
    monkeypatch.setattr(dense, "COMPILED", compiled and dense.COMPILED)
    T, A = model.transfer_matrix(columns, **options), model.transfer_operator(columns, **options)
    entries = T.change_ring(CDF).numpy()
    x = numpy.random.default_rng(0).standard_normal((T.nrows(), 2))
    assert A.labels() == T.labels()
    for y in (x[:, 0], x @ [1, 1j], x):
        assert A @ y == pytest.approx(entries @ y) and A.H @ y == pytest.approx(
            entries.T.conj() @ y
        )
    assert A @ vector(range(T.nrows())) == pytest.approx(entries @ range(T.nrows()))
    assert loads(dumps(A)) == A


@pytest.mark.parametrize(("model", "sector"), [(GENERIC, {"-": 2}), (COLORED, {"a": 1, "b": 2})])
def test_a_sector_is_a_block(model, sector):
    T, block = (model.transfer_matrix(4, periodic=True, sector=x) for x in (None, sector))
    labels = [x for x in T.labels() if all(x.count(spin) == n for spin, n in sector.items())]
    assert list(block.labels()) == labels
    assert all(block[x, y] == T[x, y] for x, y in product(labels, repeat=2))


@pytest.mark.parametrize(
    ("model", "columns", "options"),
    [
        (ISING, 8, {"periodic": True}),
        (SixVertex(1, 1, 1, 1, 1, 1), 9, {"periodic": True}),
        (GENERIC, 10, {"periodic": True, "sector": {"-": 5}}),
        (GENERIC, 8, {"periodic": True, "twist": {"-": CDF(0, 1)}}),
        (VertexModel({("+", a, "+", b): 1 for a, b in product("+-", repeat=2)}), 8, {}),
    ],
)
@pytest.mark.parametrize("whole", [100, 10**4])
def test_eigenvalues_come_with_their_multiplicities(model, columns, options, whole, monkeypatch):
    monkeypatch.setattr(transfer_operators, "_WHOLE", whole)
    monkeypatch.setattr(spectra, "_SMALL", 60)
    A = model.transfer_operator(columns, **options)
    expected = numpy.linalg.eigvals(A @ numpy.eye(A.shape[0]))
    moduli = sorted(abs(expected), reverse=True)
    for k in (1, 7):
        found = list(map(complex, A.eigenvalues(k)))
        assert list(map(abs, found)) == pytest.approx(moduli[:k], abs=1e-9 * moduli[0])
        assert all(abs(expected - x).min() < 1e-9 * moduli[0] for x in found)


def test_a_triangular_operator_gets_its_diagonal_or_an_error(monkeypatch):
    model = SixVertex(2, 1, 1, 1, 1, 1)
    diagonal = sorted(model.transfer_matrix(9, "+", "+").diagonal(), reverse=True)
    assert model.transfer_operator(9, "+", "+").eigenvalues(3) == diagonal[:3]
    monkeypatch.setattr(spectra, "_SMALL", 60)
    with pytest.raises(ArithmeticError, match="triangular"):
        model.transfer_operator(8, "+", "-").eigenvalues()


def test_a_row_that_always_loses_a_path_has_only_the_eigenvalue_0():
    assert not (GENERIC.transfer_matrix(4, "+", "-") ** 5)
    assert GENERIC.transfer_operator(12, "+", "-").eigenvalues(2) == [0, 0]


def test_sages_numbers_scale_an_operator():
    A, x = GENERIC.transfer_operator(3), numpy.arange(8.0)
    B = ZZ(2) * A + A * CDF(0, 1) - A / QQ(4) + A ** ZZ(2)
    assert B @ x == pytest.approx((1.75 + 1j) * (A @ x) + A @ (A @ x))


def test_onsagers_largest_eigenvalue():
    L, K = 14, 1 / 2.3
    cosines = numpy.cos(numpy.pi * numpy.arange(1, 2 * L, 2) / L)
    energies = numpy.arccosh(cosh(2 * K) ** 2 / sinh(2 * K) - cosines)
    expected = (2 * sinh(2 * K)) ** (L / 2) * exp(energies.sum() / 2)
    [found] = ISING.transfer_operator(L, periodic=True).eigenvalues()
    assert float(found) == pytest.approx(expected, rel=1e-12)


@pytest.mark.parametrize("scale", [RR(10) ** 200, RR(10) ** -200])
def test_eigenvalues_beyond_the_range_of_doubles(scale):
    A, B = (SixVertex(*[x] * 6).transfer_operator(10, periodic=True) for x in (1, scale))
    assert abs(B.eigenvalues()[0] / scale**10 / A.eigenvalues()[0] - 1) < 1e-12
    if scale > 1:
        with pytest.raises(OverflowError, match="rescale"):
            B @ numpy.ones(1024)


@pytest.mark.parametrize(
    ("call", "error", "message"),
    [
        (lambda: GENERIC.transfer_matrix(3, sector={"-": 1}), ValueError, "does not keep"),
        (lambda: GENERIC.transfer_matrix(3, "+", "-", sector={"-": 1}), ValueError, "not keep"),
        (lambda: ISING.transfer_operator(3, periodic=True, sector={1: 1}), ValueError, "not keep"),
        (lambda: GENERIC.transfer_matrix(3, sector=1), TypeError, "dictionary"),
        (lambda: GENERIC.transfer_matrix(3, sector={"0": 1}), ValueError, "each key of sector"),
        (lambda: GENERIC.transfer_matrix(3, sector={"+": 4}), ValueError, "at most 3"),
        (
            lambda: GENERIC.transfer_matrix(3, periodic=True, sector={"+": 1, "-": 1}),
            ValueError,
            "no 3 spins",
        ),
        (lambda: SixVertex(1, 1, z, z, 1, 1, z).transfer_operator(3), TypeError, "with at="),
        (lambda: random_model(GF(11)).transfer_operator(3), TypeError, "real or complex"),
        (lambda: GENERIC.transfer_operator(3).eigenvalues(9), ValueError, "at most 8"),
        (lambda: GENERIC.transfer_operator(80), MemoryError, "budget"),
        (lambda: GENERIC.hamiltonian(3, 1), ValueError, "one spectral parameter"),
        (lambda: SixVertex(1, 1, z, z, 1, 1, z).hamiltonian(3, 1), ValueError, "shift"),
        (lambda: SixVertex(1, 0, z, z, 1, 1, z).hamiltonian(3, 0), ValueError, "shift"),
        (lambda: SixVertex(1, 1, z, z, q, 1, z).hamiltonian(3, {q: 2}), ValueError, "value of z"),
    ],
)
def test_bad_input_is_named(call, error, message):
    with pytest.raises(error, match=message):
        call()


def mirrored(model):
    return VertexModel({(c, b, a, d): x for (a, b, c, d), x in model.weight_table().items()}, z)


def turning(spins):
    """Return a model of all vertices, whose turns have unequal weights at z = 0."""
    draw = Random(1)
    table = {key: draw.randint(1, 9) * z + z**2 for key in product(spins, repeat=4)}
    for a, b in product(spins, repeat=2):
        table[a, b, b, a] += draw.randint(1, 9)
    return VertexModel(table, z)


@pytest.mark.parametrize(
    ("model", "point", "columns", "options"),
    [
        (SixVertex(z + q, z + q, z, z, q, q, z), 0, 3, {}),
        (SixVertex(z + 2, z + 2, z, 3 * z, 4, 1, z), 0, 5, {"sector": {"-": 2}, "twist": {"-": 3}}),
        (turning("+-"), 0, 2, {}),
        (VertexModel(turning("+-").weight_table() | {"++0-": z, "0-++": z}, z), 0, 3, {}),
        (turning("+-"), 0, 4, {"twist": {"+": z + 2}}),
        (mirrored(turning("abc")), 0, 3, {"twist": {"b": 5}}),
    ],
)
def test_the_hamiltonian_is_the_logarithmic_derivative(model, point, columns, options):
    T = model.transfer_matrix(columns, periodic=True, **options)
    H = model.hamiltonian(columns, point, **options)
    z1 = T.base_ring()("z1")
    slope = T.apply_map(lambda x: x.derivative(z1).subs({z1: point}))
    shift = T.apply_map(lambda x: x.subs({z1: point}))
    assert shift * H.change_ring(z1.parent().fraction_field()) == slope
    assert H.labels() == T.labels() and H.is_sparse()


def test_a_point_in_floats_is_a_shift_up_to_rounding():
    model = SixVertex(z + 1, z + 1, 10 * z - 1, 10 * z - 1, 11 * z, 11 * z, z)
    H = model.hamiltonian(3, RDF(0.3) - RDF(0.2))
    assert (H - model.hamiltonian(3, QQ((1, 10)))).norm() < 1e-12


@pytest.fixture
def switches(monkeypatch):
    """Make the engine leave its keys at once, and list the sizes of its largest frontiers."""
    peaks, sums = [], dense.DenseSweep.sums
    monkeypatch.setattr(switching, "_FEW_ENTRIES", 0.2)
    monkeypatch.setattr(switching, "_GAIN", 1e9)
    monkeypatch.setattr(dense.DenseSweep, "sums", lambda x: peaks.append(x.peak) or sums(x))
    return peaks


needs_kernel = pytest.mark.skipif(not dense.COMPILED, reason="there is no compiler")


@needs_kernel
def test_the_engine_finds_the_sector_of_domain_walls(switches):
    walls = SixVertex(1, 1, 1, 1, 1, 1).system("-" * 12, "-" * 12, "+" * 12, "+" * 12)
    assert walls.partition_function() == AlternatingSignMatrices(12).cardinality()
    assert 0 < max(switches) <= binomial(13, 6)


@needs_kernel
@pytest.mark.parametrize("ring", [ZZ, QQ, GF(11), GF(2**61 - 1), RDF, CDF, CyclotomicField(3)])
def test_both_sweeps_agree(ring, switches, monkeypatch):
    def sums():
        unit = ring.gen() if ring.gen() != 1 else -1 / ring(3) if ring.is_field() else -1
        six, colored = SixVertex(1, 2, unit, 1, 1, 3), random_model(ring, "abc", passes_or_swaps)
        return [
            six.system(columns=4, rows=3, periodic="both").partition_function(),
            six.system("-+-+", "+-+", left="+++").partition_functions(by=["bottom", ("h", 1, 2)]),
            colored.system("abcab", "cc", left="ca").partition_functions(),
            random_model(ring).system(rows=3, columns=4).partition_functions(by="left"),
        ]

    found = sums()
    assert len(switches) >= 4
    monkeypatch.setattr(dense, "COMPILED", False)
    for ours, theirs in zip(found, sums(), strict=True):
        if not ring.is_exact() and isinstance(ours, dict):
            assert all(abs(ours[key] - x) <= 1e-13 * abs(x) for key, x in theirs.items())
            assert ours.keys() == theirs.keys()
        else:
            assert ours == theirs or (not ring.is_exact() and abs(ours / theirs - 1) < 1e-13)


@needs_kernel
def test_the_engine_leaves_its_keys_by_itself_and_then_needs_less_memory(room):
    """With these weights, the columns and the horizontal edges are all independent."""
    K, keys = GF(10007), product((0, 1), repeat=4)
    table = {(a, b, c, d): K((1 + a) * (1 + 2 * b * d)) for a, b, c, d in keys}
    column = sum((matrix(K, 2, [1, 1, 1, 3]) ** 18).list())
    room(11)
    found = VertexModel(table).system(rows=18, columns=18).partition_function()
    assert found == column**18 * (2 * 3**18) ** 18
