# distutils: language = c++
# cython: language_level = 3, auto_pickle = False
"""The compiled runner of ``point_programs.py``, which alone calls it."""

from cython.operator cimport dereference
from libc.stdint cimport int32_t, uint16_t, uint64_t
from libcpp.memory cimport unique_ptr
from libcpp.vector cimport vector

include "calls.pxi"


cdef extern from "points.hpp" namespace "metaplectic::points" nogil:
    cdef cppclass Update:
        size_t target, source, kind, factors, moves
        const uint16_t* roots
        const int32_t* places
        const int32_t* out_of
        const int32_t* into
    cdef cppclass Shape:
        size_t cosets, points
    cdef cppclass Program:
        size_t monomials, inner_roots
        const Program* inner
        const int32_t* parents
        const int32_t* leaves
        const uint16_t* kinds
        const uint16_t* roots
        const uint16_t* images
        vector[Shape] shapes
        vector[Update] updates
    cdef struct Table:
        const uint64_t* entries
        size_t kinds, roots, length
    vector[uint64_t] evaluate(Job&, const Program&, Table, uint64_t) except +raise_failure


cdef const int32_t* indices(const int32_t[::1] array) except? NULL:
    return &array[0] if array.shape[0] else NULL


cdef const uint16_t* roots(const uint16_t[:, ::1] array) except? NULL:
    return &array[0, 0] if array.shape[0] and array.shape[1] else NULL


cdef int view(program, Program& result) except -1:
    """Point at the arrays of a program, which the caller keeps alive."""
    cdef Update update
    cdef Shape shape
    result.monomials = len(program.monomials.parents)
    result.parents, result.leaves = indices(program.monomials.parents), indices(program.leaves)
    result.kinds = roots(program.monomials.kinds[None])
    result.roots = roots(program.monomials.roots[None])
    for shape.cosets, shape.points in program.shapes:
        result.shapes.push_back(shape)
    for update.target, update.source, update.kind, factors, places, out_of, into in program.updates:
        update.factors, update.moves = len(factors), len(into)
        update.roots, update.places = roots(factors), indices(places)
        update.out_of, update.into = indices(out_of), indices(into)
        result.updates.push_back(update)
    return 0


def run(program, const uint64_t[:, :, ::1] table, uint64_t prime):
    """Return the coefficients of the series for each coset."""
    cdef Program outer, inner
    view(program, outer)
    if program.inner is not None:
        view(program.inner, inner)
        outer.inner, outer.images = &inner, roots(program.images)
        outer.inner_roots = program.images.shape[1]
    cdef size_t length = table.shape[2]
    cdef Table entries = Table(&table[0, 0, 0], table.shape[0], table.shape[1], length)
    cdef vector[uint64_t] words
    cdef unique_ptr[Job] job = unique_ptr[Job](new_job())
    with nogil:
        words = evaluate(dereference(job), outer, entries, prime)
    flat = list(words)
    return [flat[start : start + length] for start in range(0, len(flat), length)]
