# distutils: language = c++
# cython: language_level = 3, auto_pickle = False
"""The compiled kernel: Python's view of the C++ headers beside this file.

Only ``terms.py`` calls it. Whatever does not fit in machine words raises ``OverflowError``.
"""

import numpy

cimport cython
from cpython.exc cimport PyErr_CheckSignals
from cython.operator cimport dereference, preincrement
from libc.stdint cimport int64_t
from libcpp.map cimport map as cpp_map
from libcpp.memory cimport unique_ptr
from libcpp.utility cimport move
from libcpp.vector cimport vector


cdef extern from *:
    """
    #include "cosets.hpp"
    #include "step.hpp"
    #include "symmetrize.hpp"
    #include "table.hpp"
    """


include "calls.pxi"


cdef extern from * namespace "metaplectic" nogil:
    cdef cppclass Field:
        int64_t column
    cdef cppclass Layout:
        vector[Field] fields
    cdef cppclass Polynomial:
        Layout layout
        size_t rows
    cdef cppclass Relation:
        int64_t n, rank, sign
    cdef cppclass Reflection:
        vector[int64_t] root, coroot, cocycle
        Relation relation
        int64_t norm, period
    cdef cppclass Part:
        const Polynomial* polynomial
        cpp_map[int64_t, int64_t] monomial
        int64_t low
        vector[int64_t] coefficients
    cdef cppclass Congruences:
        vector[vector[int64_t]] forms
        vector[int64_t] moduli
    cdef cppclass Table:
        size_t rows
        int64_t* exponents
        int64_t* lows
        int64_t* lengths
        int64_t* coefficients

    const int64_t MAX_V_SPAN
    Polynomial step(Job&, const Polynomial&, const Reflection&, bint) except +raise_failure
    Polynomial symmetrize(Job&, const Polynomial&, const vector[Reflection]&, const vector[vector[int64_t]]&) except +raise_failure
    Polynomial combine(Job&, vector[Part]&, const Relation&) except +raise_failure
    Polynomial select(Job&, const Polynomial&, const Congruences&, const vector[int64_t]&) except +raise_failure
    cpp_map[int64_t, Polynomial] split(Job&, const Polynomial&, const Congruences&) except +raise_failure
    Polynomial from_table(Job&, const Table&, const vector[int64_t]&, const Relation&) except +raise_failure
    size_t count_coefficients(const Polynomial&, size_t, size_t)
    void fill_table(const Polynomial&, size_t, Table)


def bytes_in_use():
    """Return the memory that packed polynomials hold."""
    return in_use.load()


@cython.final
cdef class Packed:
    """An immutable polynomial in ``rank`` variables over a Gauss sum ring."""

    cdef Polynomial value
    cdef readonly int64_t rank

    def __len__(self):
        return self.value.rows

    def step(self, reflection, bint inverse):
        """Apply T, or with ``inverse`` T + 1 - v. The rows come out in no order."""
        cdef Reflection data = converted(reflection)
        cdef Packed result = empty(self.rank)
        cdef unique_ptr[Job] job = unique_ptr[Job](new_job())
        with nogil:
            result.value = step(dereference(job), self.value, data, inverse)
        return result

    def symmetrized(self, word, vector[vector[int64_t]] roots):
        """Apply the sum of all T_w to a polynomial in z alone; see ``symmetrize.hpp``."""
        cdef vector[Reflection] data
        for reflection in word:
            data.push_back(converted(reflection))
        cdef Packed result = empty(self.rank)
        cdef unique_ptr[Job] job = unique_ptr[Job](new_job())
        with nogil:
            result.value = symmetrize(dereference(job), self.value, data, roots)
        return result

    def select(self, congruences, numbers):
        """Return the terms in the cosets with these ``numbers``."""
        cdef Congruences data
        data.forms, data.moduli = congruences.forms, congruences.moduli
        cdef vector[int64_t] wanted = sorted(numbers)
        cdef Packed result = empty(self.rank)
        cdef unique_ptr[Job] job = unique_ptr[Job](new_job())
        with nogil:
            result.value = select(dereference(job), self.value, data, wanted)
        return result

    def split(self, congruences):
        """Return the terms of each coset that occurs, by its number."""
        cdef Congruences data
        data.forms, data.moduli = congruences.forms, congruences.moduli
        cdef cpp_map[int64_t, Polynomial] pieces
        cdef unique_ptr[Job] job = unique_ptr[Job](new_job())
        with nogil:
            pieces = split(dereference(job), self.value, data)
        cdef Packed piece
        result = {}
        cdef cpp_map[int64_t, Polynomial].iterator it = pieces.begin()
        while it != pieces.end():
            PyErr_CheckSignals()
            result[dereference(it).first] = piece = empty(self.rank)
            piece.value = move(dereference(it).second)
            preincrement(it)
        return result

    def arrays(self, size_t start, size_t stop):
        """Return the fields of a ``Table`` for some rows, of which there must be one or more."""
        if not start < stop <= self.value.rows:
            raise IndexError("no such rows")
        cdef size_t width = self.value.layout.fields.size()
        indices = tuple([
            self.value.layout.fields[j].column - self.rank + 1 for j in range(self.rank, width)
        ])
        exponents = numpy.empty((stop - start, width), numpy.int64)
        lows, lengths = numpy.empty((2, stop - start), numpy.int64)
        coefficients = numpy.empty(count_coefficients(self.value, start, stop), numpy.int64)
        fill_table(self.value, start, view(exponents, lows, lengths, coefficients))
        return indices, exponents, lows, lengths, coefficients


cdef Reflection converted(reflection) except *:
    cdef Reflection data
    data.root, data.coroot, data.period = reflection.root, reflection.coroot, reflection.period
    data.cocycle, data.norm = reflection.cocycle, reflection.norm % reflection.n
    data.relation.n, data.relation.sign = reflection.n, reflection.sign
    data.relation.rank = data.root.size()
    return data


cdef Packed empty(int64_t rank):
    cdef Packed result = Packed.__new__(Packed)
    result.rank = rank
    return result


cdef Relation relation_of(space) except *:
    cdef Relation relation
    relation.n, relation.rank, relation.sign = space
    return relation


cdef int64_t* address(array) except? NULL:
    cdef const int64_t[::1] flat = array.reshape(-1)
    return <int64_t*> &flat[0] if flat.shape[0] else NULL


cdef Table view(exponents, lows, lengths, coefficients) except *:
    """Point at contiguous arrays, which the caller keeps alive."""
    cdef Table table
    table.rows = len(lows)
    table.exponents, table.coefficients = address(exponents), address(coefficients)
    table.lows, table.lengths = address(lows), address(lengths)
    return table


cdef Packed packed(space, indices, const Table& table):
    cdef Relation relation = relation_of(space)
    cdef int64_t rank = relation.rank
    cdef vector[int64_t] columns = [*range(rank), *[rank - 1 + a for a in indices]]
    cdef Packed result = empty(rank)
    cdef unique_ptr[Job] job = unique_ptr[Job](new_job())
    with nogil:
        result.value = from_table(dereference(job), table, columns, relation)
    return result


def pack_table(space, table):
    """Return the sum of the rows of a consistent ``Table``."""
    arrays = [numpy.ascontiguousarray(array, numpy.int64) for array in table[1:]]
    return packed(space, table.indices, view(arrays[0], arrays[1], arrays[2], arrays[3]))


def pack(space, dict terms):
    """Return the packed form of a plain polynomial."""
    cdef size_t rank = space.rank
    indices = sorted({a for _, gauss, _ in terms for a, _ in gauss})
    cdef dict position = {a: j for j, a in enumerate(indices, rank)}
    cdef size_t width = rank + len(indices), start, j
    cdef vector[int64_t] exponents, lows, lengths, coefficients
    if len(indices) > 1024:
        raise OverflowError("too many Gauss sums for the compiled kernel")
    for (weight, gauss, low), coefficient in terms.items():
        PyErr_CheckSignals()
        start = exponents.size()
        exponents.resize(start + width)
        for j in range(rank):
            exponents[start + j] = weight[j]
        for a, exponent in gauss:
            exponents[start + <size_t> position[a]] = exponent
        lows.push_back(low)
        lengths.push_back(1)
        coefficients.push_back(coefficient)
    cdef Table table
    table.rows, table.exponents, table.lows = lows.size(), exponents.data(), lows.data()
    table.lengths, table.coefficients = lengths.data(), coefficients.data()
    return packed(space, indices, table)


cdef int add_parts(vector[Part]& parts, const Polynomial* f, dict factor) except -1:
    """Append the parts of f times a plain factor: one for each of its monomials in z and g."""
    cdef Part* part
    cdef dict runs = {}, run
    cdef int64_t j, low, high, rank
    for (weight, gauss, power), coefficient in factor.items():
        runs.setdefault((weight, gauss), {})[power] = coefficient
    for (weight, gauss), run in runs.items():
        PyErr_CheckSignals()
        if max(run) - min(run) > MAX_V_SPAN:
            raise OverflowError("too large for the compiled kernel")
        low, high, rank = min(run), max(run), len(weight)
        parts.resize(parts.size() + 1)
        part = &parts.back()
        part.polynomial, part.low = f, low
        part.coefficients.resize(high - low + 1)
        for j, coefficient in run.items():
            part.coefficients[j - low] = coefficient
        for j in range(rank):
            if weight[j]:
                part.monomial[j] = weight[j]
        for j, exponent in gauss:
            part.monomial[rank - 1 + j] = exponent
    return 0


def linear_combination(space, list pairs):
    """Return the sum of f * a over pairs of a packed f and a plain a, with its rows in order."""
    cdef vector[Part] parts
    cdef Packed f
    cdef Relation relation = relation_of(space)
    for f, factor in pairs:
        add_parts(parts, &f.value, factor)
    cdef Packed result = empty(relation.rank)
    cdef unique_ptr[Job] job = unique_ptr[Job](new_job())
    with nogil:
        result.value = combine(dereference(job), parts, relation)
    return result


include "circuit.pxi"
