"""A system as one of Sage's enumerated sets, when it is empty, small or far too large to list."""

from itertools import islice, product

import pytest
from sage.all import TestSuite as Suite
from sage.categories.sets_cat import EmptySetError

from sage_metaplectic import MetaplecticIce, TokuyamaIce, VertexNetwork


def test_an_empty_system_is_false_and_has_no_first_state():
    S = MetaplecticIce(2, 3).system((1, 0), theta=(2, 2))
    assert not S and TokuyamaIce(2).system((1, 0))
    for method in (S.first, S.last, S.an_element, S.random_element):
        with pytest.raises(EmptySetError, match="has no state"):
            method()
    Suite(S).run(raise_on_failure=True)


def test_ranges_and_neighbors_follow_the_order_of_iteration():
    S = TokuyamaIce(3).system((3, 1, 0))
    states = list(S)
    assert list(reversed(S)) == states[::-1]
    assert list(S.iterator_range(2, 11, 3)) == states[2:11:3]
    assert [S.first(), *map(S.next, states)] == [*states, None]


def test_states_are_sorted_by_their_spins():
    S = VertexNetwork([(dict.fromkeys(product([10, None, 9], "ba"), 1), ("x", "y"))])
    assert [(*x.spins().values(),) for x in sorted(S)] == [*product([9, 10, None], "ab")]
    part = S.given({"y": "b"})
    assert min(S) < min(part) <= max(part) == max(S) and not min(S) >= min(part)
    with pytest.raises(TypeError):
        sorted([S[0], TokuyamaIce(2).system((1, 0))[0]])


def test_ranges_and_neighbors_list_nothing():
    S = TokuyamaIce(10).system(range(10))
    assert next(reversed(S)) == S.last()
    assert list(S.iterator_range(10**11, 10**11 + 2)) == [S[10**11], S.next(S[10**11])]


@pytest.mark.parametrize("collect", [tuple, set, frozenset, dict.fromkeys, lambda S: [*iter(S)]])
def test_collecting_too_many_states_is_refused(room, collect):
    S = TokuyamaIce(8).system(range(8))
    room(5)
    with pytest.raises(MemoryError, match=r"(a list of 10850216|keeping these) states"):
        collect(S)


def test_a_loop_may_pass_more_states_than_would_fit(room):
    S = TokuyamaIce(8).system(range(8))
    room(5)
    assert len([state for k, state in enumerate(islice(S, 10**4)) if k % 100 == 0]) == 100


def test_a_slice_of_a_huge_system_may_be_kept():
    states = list(islice(TokuyamaIce(10).system(range(10)), 40000))
    assert len(set(states)) == 40000
