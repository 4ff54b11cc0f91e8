# distutils: language = c++
# cython: language_level = 3, boundscheck = False, wraparound = False
"""The compiled heat baths. Only ``markov.py`` and ``coupling.py`` call them, and describe them."""

from libc.stdint cimport int32_t, int64_t, uint64_t
from libcpp.vector cimport vector

from . import budget


cdef extern from "coupling.hpp" namespace "metaplectic" nogil:
    const uint64_t GOLDEN
    uint64_t mixed(uint64_t)
    cdef cppclass Coupling:
        uint64_t* bits
        const uint64_t* masks
        const int32_t* kinds
        const int64_t* thresholds
        Py_ssize_t nrows, ncols, stride
        void sweep(uint64_t, uint64_t)


def couple(
    uint64_t[:, :, ::1] bits,
    const uint64_t[:, :, ::1] masks,
    const int32_t[:, ::1] kinds,
    const int64_t[:, ::1] thresholds,
    uint64_t seed,
    times,
):
    cdef Coupling pair
    pair.bits, pair.masks, pair.stride = &bits[0, 0, 0], &masks[0, 0, 0], bits.shape[2]
    pair.kinds, pair.nrows, pair.ncols = &kinds[0, 0], kinds.shape[0], kinds.shape[1]
    pair.thresholds = &thresholds[0, 0]
    for time in times:
        pair.sweep(seed, time)


# A node of the tree branches on several spins at once, but in no more ways than this.
cdef int64_t BRANCHES = 256


cdef struct Digit:
    # The spin of an edge counts `unit` times. The last digit of a node has its number of branches.
    int32_t edge, unit, branches


cdef struct Block:
    int64_t pattern, start, middle, end  # where its outer and its inner edges lie


def heat_bath(blocks, fillings, vector[int32_t] spins, vector[int32_t] sizes, ticks, uint64_t seed):
    # `tree` has a root for each pattern, and branches by the outer spins. A leaf has the number of
    # fillings, the bounds between them in 53 bits, and then their spins.
    cdef vector[int64_t] tree = [0] * (1 + max(x.pattern for x in blocks))
    cdef vector[Digit] digits
    cdef vector[Block] layout
    cdef Block block
    cdef int64_t at, k, unit, branch, count, chosen, drawn
    cdef uint64_t counter = seed
    for pattern, outer, inner in blocks:
        at, unit = digits.size(), BRANCHES + 1
        layout.push_back(Block(pattern, at, at + len(outer), at + len(outer) + len(inner)))
        for k in outer:
            if unit * sizes[k] > BRANCHES:
                unit = 1
            else:
                digits.back().branches = 0
            digits.push_back(Digit(k, unit, unit * sizes[k]))
            unit *= sizes[k]
        for k in inner:
            digits.push_back(Digit(k, 0, 0))
    cdef const Digit* digit = digits.data()  # Pointers stay in registers, as the vectors do not.
    cdef int32_t* state = spins.data()
    for _ in ticks:
        for block in layout:
            at, branch = block.pattern, 0
            for k in range(block.start, block.middle):
                branch += digit[k].unit * state[digit[k].edge]
                if digit[k].branches:
                    if not tree[at]:
                        tree[at] = tree.size()
                        tree.resize(tree.size() + digit[k].branches)
                    at, branch = tree[at] + branch, 0
            if not tree[at]:
                outer = tuple([state[digit[k].edge] for k in range(block.start, block.middle)])
                inner, bounds = fillings(block.pattern, outer)
                budget.require(24 * tree.size(), "the Markov chain's table of blocks")
                tree[at] = tree.size()
                for k in [len(inner), *bounds, *[spin for filling in inner for spin in filling]]:
                    tree.push_back(k)
            at = tree[at]
            count, chosen = tree[at], 0
            if count > 1:
                counter += GOLDEN
                drawn = mixed(counter) >> 11
                for k in range(1, count):
                    chosen += tree[at + k] <= drawn
                at += count + chosen * (block.end - block.middle) - block.middle
                for k in range(block.middle, block.end):
                    state[digit[k].edge] = tree[at + k]
    return spins, counter != seed
