# distutils: language = c++
# cython: language_level = 3
"""The compiled sweep without keys. Only ``dense.py`` calls it."""

from cython.operator cimport dereference
from libc.stdint cimport int64_t, uint64_t
from libcpp.memory cimport unique_ptr
from libcpp.vector cimport vector

include "calls.pxi"


cdef extern from "dense.hpp" namespace "metaplectic" nogil:
    cdef struct Vertex "metaplectic::DenseSweep::Vertex":
        int table, offset
        vector[int] closed, opened
        int64_t gain
    cdef struct Scalars:
        uint64_t modulus
        double base
        vector[double] weights, high, rests, noise
        vector[uint64_t] words, quotients
        bint lossy
    cdef cppclass Sector:
        vector[int] edges
        int64_t total
        uint64_t size()
    cdef cppclass DenseSweep:
        vector[Vertex] vertices
        vector[vector[vector[int]]] tables
        vector[vector[int64_t]] charges
        vector[char] is_zero, is_one
        bint wide_vectors, repeated
        uint64_t peak
        double work
        void divide(Job&, vector[int], int64_t) except +raise_failure
        const Sector& last()
        int64_t run(Job&, Scalars&, const double*, double*) except +raise_failure


cdef class Passes:
    cdef DenseSweep sweep
    cdef readonly object peak, work, outputs, total, size

    def __init__(self, tables, vertices, charges, inputs, total, *, zeros, ones, wide, repeated):
        cdef Vertex vertex
        self.sweep.tables, self.sweep.charges = tables, charges
        self.sweep.is_zero, self.sweep.is_one = zeros, ones
        self.sweep.wide_vectors, self.sweep.repeated = wide, repeated
        for vertex.table, vertex.offset, vertex.closed, vertex.opened, vertex.gain in vertices:
            self.sweep.vertices.push_back(vertex)
        cdef unique_ptr[Job] job = unique_ptr[Job](new_job())
        self.sweep.divide(dereference(job), inputs, total)
        self.peak, self.work, self.size = self.sweep.peak, self.sweep.work, self.sweep.last().size()
        self.outputs, self.total = self.sweep.last().edges, self.sweep.last().total

    def run(
        self, const double[::1] start, double[::1] result, *,
        weights=(), modulus=0, high=(), base=0, words=(), rests=(), noise=(), lossy=False,
    ):
        cdef Scalars scalars
        cdef int64_t exponent
        scalars.modulus, scalars.weights, scalars.high, scalars.base = modulus, weights, high, base
        scalars.words, scalars.quotients = words, [(x << 64) // modulus for x in words]
        scalars.rests, scalars.noise, scalars.lossy = rests, noise, lossy
        cdef unique_ptr[Job] job = unique_ptr[Job](new_job())
        with nogil:
            exponent = self.sweep.run(dereference(job), scalars, &start[0], &result[0])
        return exponent
