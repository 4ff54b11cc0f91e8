"""Large and hopeless requests, the memory budget, interrupts, and saved objects."""

import pickle
import pickletools
import sys
from itertools import count

import pytest
from sage.all import (
    QQ,
    AlternatingSignMatrices,
    LaurentPolynomialRing,
    PolynomialRing,
    dumps,
    loads,
    polygens,
)

from sage_metaplectic import (
    Color,
    GaussLaurentRing,
    IwahoriIce,
    MetaplecticIce,
    MetaplecticIwahoriIce,
    PerkSchultzRMatrix,
    QuantumAffineSuperalgebra,
    Scolor,
    TokuyamaIce,
    VertexModel,
    restore,
)


def test_five_thousand_columns(gamma):
    S = gamma.system("-" + "+" * 4999, "-", "+" * 5000, "+")
    [state] = S
    assert (
        state.weight() == S.partition_function() == S.partition_function().parent().gen(0) ** 4999
    )
    assert len(repr(state)) < 200
    S = TokuyamaIce(2).system((4999, 0))
    assert (S.ncols(), S.cardinality()) == (5000, 5000)
    assert S.from_gelfand_tsetlin_pattern(S[1234].to_gelfand_tsetlin_pattern()) == S[1234]


def test_five_thousand_rows(six_vertex):
    S = six_vertex([1, 1, 2, 1, 1, 1]).system("-", "+" * 5000, "-", "+" * 5000)
    assert S.partition_function() == S[0].weight() == 2**5000


def test_a_wide_system_is_counted_by_columns():
    # Over a middle row (b, c) there are b - c + 1 bottom rows, and b = c is not strict.
    expected = sum(b - c + 1 for b in range(300, 601) for c in range(301) if b != c)
    assert TokuyamaIce(3).system((600, 300, 0)).cardinality() == expected


@pytest.mark.parametrize("fusion", ["monochrome", "color", "full"])
def test_a_thousand_scolors(fusion):
    P = GaussLaurentRing(1000, 2)
    S = MetaplecticIwahoriIce(2, 1000, fusion).system((700, 0), None, [1])
    assert S.partition_functions_by_theta() == {(0, 700): P.base_ring().g(-700) * P.gen(1) ** 700}


HOPELESS = {
    "list": lambda: list(TokuyamaIce(11).system(range(11))),
    "list method": lambda: TokuyamaIce(11).system(range(11)).list(),
    "tuple method": lambda: TokuyamaIce(11).system(range(11)).tuple(),
    "sum over states": lambda: TokuyamaIce(11).system(range(11)).partition_function("states"),
    "wide": lambda: MetaplecticIwahoriIce(2, 2).system((10**12, 0)),
    "many rows": lambda: TokuyamaIce(60).system(range(0, 120, 2)).cardinality(),
    "fused table": lambda: MetaplecticIwahoriIce(5, 5, "full").weight_table(),
    "fused equation": lambda: MetaplecticIwahoriIce(5, 5, "full").check_yang_baxter(),
    "fused solver": lambda: MetaplecticIwahoriIce(5, 5, "full").vertex_model().solve_yang_baxter(),
    "many scolors": lambda: MetaplecticIwahoriIce(2, 1000).check_yang_baxter(),
    "many columns": lambda: MetaplecticIwahoriIce(200, 10**6).check_yang_baxter(),
    "large R": lambda: MetaplecticIwahoriIce(2, 10**5).r_matrix(),
    "large fusion": lambda: VertexModel({"++++": 1}).fuse(10**12),
    "large grid": lambda: VertexModel({"++++": 1}).system(rows=10**12, columns=1),
}


@pytest.mark.parametrize("name", HOPELESS)
def test_hopeless_requests_are_refused(budget, name):
    budget("8 GB")
    with pytest.raises(MemoryError, match="needs an estimated"):
        HOPELESS[name]()


def test_the_budget_stops_a_transfer_and_leaves_the_system_usable(budget, gamma, domain_wall):
    S, T = domain_wall(gamma, 10), TokuyamaIce(5).system((8, 6, 4, 2, 0))
    budget("10 kB")
    with pytest.raises(MemoryError, match="number of states"):
        S.cardinality()
    budget("100 kB")
    with pytest.raises(MemoryError, match="ordered list of the states"):
        next(iter(S))
    with pytest.raises(MemoryError):
        T.partition_function()
    budget("1 MB")
    with pytest.raises(MemoryError, match="partition function"):
        domain_wall(gamma, 7).partition_function()
    budget()
    assert S.cardinality() == AlternatingSignMatrices(10).cardinality()
    assert T.partition_function().number_of_terms(expanded=True) == 15361


def test_a_hopeless_partition_function_is_refused_long_before_it_fills_the_budget(budget):
    budget("1 GB")
    with pytest.raises(MemoryError, match=r"partition function .* \d\d+(\.\d)? GB|TB"):
        TokuyamaIce(11).system(range(0, 22, 2)).partition_function()
    budget("100 MB")
    assert (
        TokuyamaIce(6).system(range(0, 12, 2)).partition_function().number_of_terms(True) == 442338
    )


@pytest.mark.parametrize("kind", ["polynomial", "Laurent", "fraction"])
def test_a_row_with_too_many_terms_is_refused(budget, kind):
    ring = (LaurentPolynomialRing if kind == "Laurent" else PolynomialRing)(QQ, "z, y")
    z, y = (ring.fraction_field() if kind == "fraction" else ring).gens()
    M = VertexModel({"++++": z + y}, z, y)
    budget("20 MB")
    S = M.system(rows=1, columns=24)
    for call in (S.partition_function, S[0].weight, lambda: S.partition_function("states")):
        with pytest.raises(MemoryError, match=r"a product of Boltzmann weights|partition function"):
            call()


def test_a_product_whose_terms_merge_is_not_refused(room):
    z, _ = polygens(QQ, "z, t")
    room(4)
    Z = VertexModel({"++++": z + 1}, z).system(rows=1, columns=1000).partition_function()
    assert Z == (Z.parent().gen(0) + 1) ** 1000


def interrupted(call, after):
    """Run ``call``, with an interrupt at its Python call number ``after``; say if that came."""
    calls = count()

    def trace(frame, event, argument):
        if "lattice" in frame.f_code.co_filename and next(calls) == after:
            raise KeyboardInterrupt

    previous = sys.gettrace()
    sys.settrace(trace)
    try:
        call()
    except KeyboardInterrupt:
        return True
    finally:
        sys.settrace(previous)
    return False


@pytest.mark.filterwarnings("ignore::pytest.PytestUnraisableExceptionWarning")
def test_an_interrupt_at_any_moment_leaves_everything_usable(six_vertex):
    z, t = polygens(QQ, "z, t")
    for after in count(0, 23):
        M = six_vertex([1, z, t, z, (1 + t) * z, after + 1], z)  # A new model has empty caches.
        S = M.fuse(2).system(["-+", "--"], "---", ["++", "++"], "+++")
        if not interrupted(lambda S=S: (S.partition_function(), S[3]), after):
            break
        plain = M.system("-+--", "---", "++++", "+++")
        assert S.partition_function() == plain.partition_function() == sum(s.weight() for s in S)
    assert after > 500


def saved_objects():
    z, y, t = polygens(QQ, "z, y, t")
    user = VertexModel(
        {"++++": 1, "----": z, "+-+-": t, "-+-+": z, "-++-": z + t * z, "+--+": 1}, z
    )
    cycle = VertexModel([{(0, "a", 0, "a"): y / z}, {(0, None, 0, None): t}], z, y)
    ice = MetaplecticIwahoriIce(3, 2, "color")
    systems = [
        user.system("-+-", "--", "+++", None),
        cycle.fuse(2).system(rows=2, columns=1),
        ice.system((3, 1, 0), (1, 1, 0), [1], (2, 2, 1)),
        IwahoriIce(2).system((2, 0), [1]),
        MetaplecticIce(2, 3, "full").system((4, 0)),
        TokuyamaIce(1).system([0]),
        ice.vertex_model("proof").system(rows=1, columns=1),
    ]
    yield from (x for S in systems for x in (S, S.model(), S[0]))
    yield from (Color(2), Scolor(0), ice.r_table(1), ice.r_matrix(), ice.r_table(weights="proof"))
    yield from (*user.solve_yang_baxter(), user.check_yang_baxter({"++++": 1}))
    yield from (PerkSchultzRMatrix(2, 1), QuantumAffineSuperalgebra(1, 2), ice.drinfeld_twist())


def test_everything_is_saved_under_the_one_public_name():
    for x in saved_objects():
        copy = loads(dumps(x))
        assert copy == x and type(copy) is type(x) and repr(copy) == repr(x)
        names = [str(argument) for _, argument, _ in pickletools.genops(pickle.dumps(x))]
        assert not any("sage_metaplectic." in name for name in names)


def test_a_saved_matrix_keeps_its_labels():
    R = IwahoriIce(2).r_matrix()
    assert loads(dumps(R)).labels() == R.labels() and loads(dumps(R * R)) == R * R


def test_a_damaged_state_is_refused():
    state = TokuyamaIce(2).system((1, 0))[0]
    _, (version, kind, system, horizontal, vertical) = state.__reduce__()
    with pytest.raises(pickle.UnpicklingError, match="damaged"):
        restore(version, kind, system, horizontal, (vertical[0], (1, 1), vertical[2]))
