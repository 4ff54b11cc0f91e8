# distutils: language = c++
# cython: language_level = 3
"""The compiled heat baths. Only ``markov.py`` and ``coupling.py`` call them."""

from cython.operator cimport dereference
from libc.stdint cimport int32_t, int64_t, uint16_t, uint64_t
from libcpp.memory cimport unique_ptr
from libcpp.vector cimport vector

include "calls.pxi"


cdef extern from "markov.hpp" namespace "metaplectic" nogil:
    cdef struct Vertex "metaplectic::HeatBath::Vertex":
        uint16_t left, top, right, bottom
        double logarithm
    cdef cppclass HeatBath:
        vector[vector[Vertex]] tables
        vector[int] kinds
        vector[uint16_t] horizontal, vertical
        size_t nrows, ncols
        uint64_t seed
        void run(Job&, size_t) except +raise_failure


cdef extern from "coupling.hpp" namespace "metaplectic" nogil:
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


def heat_bath(torus, horizontal, vertical, size_t sweeps, seed):
    cdef HeatBath bath
    cdef Vertex vertex
    for table in torus.tables:
        bath.tables.resize(bath.tables.size() + 1)
        for vertex.left, vertex.top, vertex.right, vertex.bottom, vertex.logarithm in table:
            bath.tables.back().push_back(vertex)
    bath.kinds, bath.nrows, bath.ncols = torus.kinds, torus.nrows, torus.ncols
    bath.horizontal, bath.vertical, bath.seed = horizontal, vertical, seed
    cdef unique_ptr[Job] job = unique_ptr[Job](new_job())
    with nogil:
        bath.run(dereference(job), sweeps)
    return bath.horizontal, bath.vertical, bath.seed != seed
