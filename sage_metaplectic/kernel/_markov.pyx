# distutils: language = c++
# cython: language_level = 3, boundscheck = False, wraparound = False
"""The compiled heat baths. Only ``markov.py`` and ``coupling.py`` call them, and describe them."""

from libc.stdint cimport int32_t, int64_t, uint8_t, uint64_t
from libcpp.vector cimport vector

from . import budget


cdef extern from "coupling.hpp" namespace "metaplectic" nogil:
    const uint64_t GOLDEN
    uint64_t mixed(uint64_t)
    bint unlikely "unlikely"(bint)  # Cython's own macro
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


# A node of the tree branches on so many spins at once, but in no more ways than this.
cdef enum:
    DIGITS = 8
    BRANCHES = 256


cdef struct Node:
    # The branch is the sum of the spins of these edges, each times its unit.
    int32_t edges[DIGITS]
    uint8_t units[DIGITS]
    int32_t branches


cdef struct Block:
    int32_t number, pattern, nodes, inner  # The last two count its nodes and its inner edges.


def heat_bath(blocks, fillings, vector[int32_t] spins, vector[int32_t] sizes, ticks, uint64_t seed):
    # `tree` has a root for each pattern, and branches by the outer spins. A leaf has the number of
    # fillings, the bounds between them in 53 bits, and then their spins.
    cdef vector[int64_t] tree = [0] * (1 + max(x.pattern for x in blocks))
    cdef vector[int32_t] inner_edges = [edge for x in blocks for edge in x.inner]
    cdef vector[Node] nodes
    cdef vector[Block] layout
    cdef Block block
    cdef Node* node
    cdef int32_t* inner
    cdef int32_t* state = spins.data()  # Pointers stay in registers, as the vectors do not.
    cdef int64_t at, k, count, chosen, drawn
    cdef uint64_t counter = seed
    for pattern, outer, edges in blocks:
        block, count = Block(layout.size(), pattern, 0, len(edges)), DIGITS
        for k in outer:
            if count == DIGITS or node.branches * sizes[k] > BRANCHES:
                nodes.resize(nodes.size() + 1)
                node, count = &nodes.back(), 0
                node.branches, block.nodes = 1, block.nodes + 1
            node.edges[count], node.units[count] = k, node.branches
            node.branches, count = node.branches * sizes[k], count + 1
        layout.push_back(block)
    for _ in ticks:
        node, inner = nodes.data(), inner_edges.data()
        for block in layout:
            at = block.pattern
            for count in range(block.nodes):
                if unlikely(not tree[at]):
                    tree[at] = tree.size()
                    tree.resize(tree.size() + node.branches)
                at = tree[at]
                for k in range(DIGITS):
                    at += node.units[k] * state[node.edges[k]]
                node += 1
            if unlikely(not tree[at]):
                outer = tuple([state[k] for k in blocks[block.number].outer])
                choices, bounds = fillings(block.pattern, outer)
                budget.require(24 * tree.size(), "the Markov chain's table of blocks")
                tree[at] = tree.size()
                for k in [len(choices), *bounds, *[spin for choice in choices for spin in choice]]:
                    tree.push_back(k)
            at = tree[at]
            count, chosen = tree[at], 0
            if count > 1:
                counter += GOLDEN
                drawn = mixed(counter) >> 11
                for k in range(1, count):
                    chosen += tree[at + k] <= drawn
                for k in range(block.inner):
                    state[inner[k]] = tree[at + count + chosen * block.inner + k]
            inner += block.inner
    return spins, counter != seed
