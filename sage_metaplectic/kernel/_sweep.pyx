# distutils: language = c++
# cython: language_level = 3, auto_pickle = False
"""The compiled transfer sweep. Only ``sweep.py`` calls it, and describes its methods."""

from itertools import accumulate
from math import log2

import numpy

from . import programs, sizes

cimport cython
from cython.operator cimport dereference
from libc.stdint cimport int32_t, int64_t, uint64_t
from libcpp.map cimport map as tree
from libcpp.memory cimport shared_ptr, unique_ptr
from libcpp.vector cimport vector

include "calls.pxi"


cdef extern from "sweep.hpp" namespace "metaplectic" nogil:
    cdef struct Instruction:
        int64_t table, weights, edges
    cdef struct Configurations:
        const int32_t* rows
        size_t count
        int valence
    cdef cppclass Program:
        vector[Configurations] tables
        const Instruction* steps
        const int64_t* edges
        const int64_t* sizes
        size_t length
        int weight(size_t, size_t)
        void prepare(size_t, size_t, vector[int64_t]&) except +raise_failure

    cdef struct Scalar:
        bint is_zero, is_one, negative
        vector[uint64_t] magnitude
        int64_t exponent
        double real
    cdef cppclass Arithmetic:
        int degree
        vector[Scalar] scalars
    cdef cppclass Integers(Arithmetic):
        pass
    cdef cppclass Doubles(Arithmetic):
        pass
    cdef cppclass Residues(Arithmetic):
        Residues(uint64_t)
    cdef cppclass WideFloats(Arithmetic):
        WideFloats(int)
    const int64_t EXPONENT_OF_ONE

    cdef struct Format:
        int words
        int64_t scale
    cdef cppclass Frontier:
        size_t size
        Format format
        const uint64_t* value_at(size_t) const
        const char* key_bytes(size_t, size_t) const
    cdef cppclass Layers "metaplectic::Vector<metaplectic::Layer>":
        bint empty()
    cdef cppclass Flows:
        int words
        vector[uint64_t] integers
        vector[long double] doubles
    cdef cppclass Stop "metaplectic::Sweep::Stop":
        shared_ptr[const Frontier] frontier, ahead
    cdef cppclass Sweep:
        size_t key_size, position, peak
        double allowance
        shared_ptr[const Frontier] frontier
        vector[size_t] history
        tree[size_t, Stop] stops
        Layers layers
        Sweep* copy() except +raise_failure
        void advance(Job&, double, double) except +raise_failure
        void retreat(Job&) except +raise_failure
        void pull_back(Job&, size_t, vector[Flows]*) except +raise_failure
        size_t find(const Frontier&, const int32_t*)
        size_t source(size_t, int32_t*)
    Sweep* new_sweep(Program*, Arithmetic*) except +raise_failure

    cdef cppclass Numbers "metaplectic::Vector<metaplectic::Int>":
        size_t size()
        int64_t* data()
    cdef cppclass Circuit:
        Numbers products, terms, ends, steps, outputs
    Circuit circuit_of(Job&, Layers&, vector[int64_t]&, vector[int64_t]&) except +raise_failure


cdef Arithmetic* new_arithmetic(numbers) except NULL:
    if numbers is None:
        return new Arithmetic()
    if numbers.modulus:
        return new Residues(numbers.modulus)
    if numbers.words:
        return new WideFloats(numbers.words)
    if isinstance(numbers.values[0], int):
        return new Integers()
    return new Doubles()


cdef Scalar scalar_of(value) except *:
    cdef Scalar scalar
    x, exponent = value if isinstance(value, tuple) else (value, 0)
    scalar.is_zero, scalar.is_one, scalar.negative = not x, x == 1 and not exponent, x < 0
    scalar.exponent, scalar.real = exponent // 64, x if isinstance(x, float) else log2(abs(x) or 1)
    if isinstance(x, int):
        for shift in range(0, x.bit_length(), 64):
            scalar.magnitude.push_back(abs(x) >> shift & 0xFFFFFFFFFFFFFFFF)
    return scalar


cdef read_integer(const uint64_t* value, int words):
    if words == 1:
        return <int64_t> value[0]
    return int.from_bytes((<const char*> value)[: 8 * words], "little", signed=True)


cdef list read_flows(Flows& flows):
    cdef long double x, largest = 0
    cdef size_t k, size = flows.doubles.size()
    if flows.words:
        return [read_integer(&flows.integers[k * flows.words], flows.words) for k in range(size)]
    for x in flows.doubles:
        largest = max(largest, x)
    return [flows.doubles[k] / largest if largest else 0.0 for k in range(size)]


cdef array(Numbers& numbers):
    return numpy.frombuffer((<const char*> numbers.data())[: 8 * numbers.size()], numpy.int64)


def start(program, numbers, kept):
    """Return the sweep of a program, or ``None`` if its keys are too wide."""
    cdef CompiledSweep sweep = CompiledSweep(program, numbers, kept)
    return sweep if sweep.sweep.get() else None


@cython.final
cdef class CompiledSweep:
    cdef Program compiled
    cdef unique_ptr[Arithmetic] arithmetic
    cdef unique_ptr[Sweep] sweep
    cdef readonly object program  # which keeps alive the arrays that `compiled` points at
    cdef bint are_doubles, are_wide

    @cython.boundscheck(False)  # An empty array has an address too.
    def __init__(self, program, numbers, double kept):
        cdef const int64_t[:, ::1] steps = program.steps
        cdef const int64_t[::1] edges = program.edges, counts = program.sizes
        cdef const int32_t[:, ::1] rows
        cdef vector[int64_t] recorded = program.recorded
        cdef Configurations table
        budget_limit.store(budget.limit)
        for rows in program.tables:
            table.rows, table.count, table.valence = &rows[0, 0], rows.shape[0], rows.shape[1] - 1
            self.compiled.tables.push_back(table)
        self.program, self.compiled.steps = program, <const Instruction*> &steps[0, 0]
        self.compiled.edges, self.compiled.sizes = &edges[0], &counts[0]
        self.compiled.length = steps.shape[0]
        self.compiled.prepare(edges.shape[0], counts.shape[0], recorded)
        self.arithmetic.reset(new_arithmetic(numbers))
        if numbers is not None:
            self.are_doubles, self.are_wide = isinstance(numbers.values[0], float), numbers.words
            self.arithmetic.get().degree = numbers.degree
            for value in numbers.values:
                self.arithmetic.get().scalars.push_back(scalar_of(value))
        self.sweep.reset(new_sweep(&self.compiled, self.arithmetic.get()))
        if self.sweep.get():
            self.sweep.get().allowance = kept

    cdef read(self, const Frontier* frontier, size_t entry):
        """Return the value of an entry, in the form that ``Numbers`` describes."""
        cdef int degree = self.arithmetic.get().degree, words = frontier.format.words // degree, k
        cdef const uint64_t* x = frontier.value_at(entry)
        cdef int64_t exponent
        if self.are_doubles:
            return [((<const double*> x)[k], frontier.format.scale) for k in range(degree)]
        if self.are_wide:
            parts = []
            for k in range(degree):
                exponent = (x[k * words + words - 1] or EXPONENT_OF_ONE) - EXPONENT_OF_ONE
                parts.append((read_integer(x + k * words, words - 1), 64 * exponent))
            return parts
        if degree > 1:
            return [read_integer(x + k * words, words) for k in range(degree)]
        return read_integer(x, words)

    @property
    def position(self):
        return self.sweep.get().position

    @property
    def peak(self):
        return self.sweep.get().peak

    @property
    def size(self):
        return self.sweep.get().frontier.get().size

    def history(self):
        return self.sweep.get().history

    def advance(self, double entries=float("inf"), double memory=float("inf")):
        cdef unique_ptr[Job] job = unique_ptr[Job](new_job())
        with nogil:
            self.sweep.get().advance(dereference(job), entries, memory)

    def keys(self):
        cdef const Frontier* frontier = self.sweep.get().frontier.get()
        cdef size_t k, width = self.sweep.get().key_size, size = frontier.size
        budget.require(size * sizes.RESULT, f"a dictionary of {size} results")
        return [int.from_bytes(frontier.key_bytes(k, width)[:width], "little") for k in range(size)]

    def values(self):
        return [self.read(self.sweep.get().frontier.get(), k) for k in range(self.size)]

    def circuit(self, counts, vector[int64_t] ones):
        if self.sweep.get().layers.empty():
            raise ValueError("this sweep has no trace")
        cdef vector[int64_t] atoms = accumulate(counts, initial=0)
        cdef Circuit found
        cdef unique_ptr[Job] job = unique_ptr[Job](new_job())
        with nogil:
            found = circuit_of(dereference(job), self.sweep.get().layers, atoms, ones)
        pairs = array(found.products).reshape(-1, 2), array(found.terms).reshape(-1, 2)
        return programs.Circuit(*pairs, array(found.ends), array(found.steps), array(found.outputs))

    cdef require_kept(self):
        if self.sweep.get().allowance < 0 or not self.size:
            raise ValueError("this sweep has no way back")

    def walk(self, choose, double kept):
        self.require_kept()
        cdef unique_ptr[Job] job = unique_ptr[Job](new_job())
        cdef unique_ptr[Sweep] twin = unique_ptr[Sweep](self.sweep.get().copy())
        cdef Sweep* sweep = twin.get()
        cdef vector[int32_t] spins = vector[int32_t](len(self.program.sizes))
        cdef size_t step, row, entry
        sweep.allowance = kept
        while sweep.position:
            with nogil:
                sweep.retreat(dereference(job))
            step, ways = sweep.position, []
            for row in range(self.compiled.tables[self.compiled.steps[step].table].count):
                entry = sweep.source(row, spins.data())
                if entry < sweep.frontier.get().size:
                    value = self.read(sweep.frontier.get(), entry)
                    ways.append((row, self.compiled.weight(step, row), value))
            row = ways[choose(step, ways) if len(ways) > 1 else 0][0]
            sweep.source(row, spins.data())
        return spins

    def pull_back(self, size_t stop, bint flows=False):
        self.require_kept()
        cdef unique_ptr[Job] job = unique_ptr[Job](new_job())
        cdef vector[Flows] found
        with nogil:
            self.sweep.get().pull_back(dereference(job), stop, &found if flows else NULL)
        return [read_flows(found[k]) for k in reversed(range(found.size()))]

    def completions(self, size_t stop, vector[int64_t] edges, rows):
        if not self.sweep.get().stops.count(stop):
            raise ValueError("this sweep has not stopped there")
        cdef const Frontier* frontier = self.sweep.get().stops[stop].frontier.get()
        cdef const Frontier* ahead = self.sweep.get().stops[stop].ahead.get()
        cdef vector[int32_t] spins = vector[int32_t](len(self.program.sizes))
        cdef size_t k, entry
        cdef list row, found = []
        for row in rows:
            for k in range(edges.size()):
                spins[edges[k]] = row[k]
            entry = frontier.size if -1 in row else self.sweep.get().find(frontier[0], spins.data())
            found.append(self.read(ahead, entry) if entry < frontier.size else 0)
        return found
