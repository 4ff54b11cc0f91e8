# distutils: language = c++
# cython: language_level = 3, boundscheck = False, wraparound = False
"""Compiled versions of the functions in ``small.py``, which says what they do.

Exponents and coefficients stay Python's integers, so nothing overflows.
"""

from cpython.long cimport PyLong_AsUnsignedLongLongMask
from cpython.ref cimport Py_INCREF
from cpython.tuple cimport PyTuple_New, PyTuple_SET_ITEM
from libc.stdint cimport int32_t, int64_t, uint64_t
from libcpp.vector cimport vector

from .plain import multiply_gauss, product_sign


cdef inline int add_term(dict f, monomial, coefficient) except -1:
    cdef Py_ssize_t size = len(f)
    total = f.setdefault(monomial, coefficient)
    if len(f) == size:
        total = total + coefficient
        if total:
            f[monomial] = total
        else:
            del f[monomial]
    return 0


cdef inline tuple add_weights(tuple left, tuple right):
    cdef Py_ssize_t k, rank = len(left)
    if len(right) != rank:
        raise ValueError("the weights differ in length")
    cdef tuple total = PyTuple_New(rank)
    for k in range(rank):
        entry = left[k] + right[k] if right[k] else left[k]
        Py_INCREF(entry)
        PyTuple_SET_ITEM(total, k, entry)
    return total


def add(dict f not None, dict h not None, int sign):
    cdef dict total = f.copy()
    for monomial, coefficient in h.items():
        add_term(total, monomial, coefficient if sign > 0 else -coefficient)
    return total


def multiply(relation, dict f not None, dict h not None):
    cdef dict product = {}
    cdef tuple weight, shift, gauss, factor
    for (shift, factor, l), d in h.items():
        for (weight, gauss, k), c in f.items():
            if gauss and factor:
                sign, gauss, carry = multiply_gauss(relation, gauss, factor)
                c, k = sign * c, k + carry
            elif factor:
                gauss = factor
            add_term(product, (add_weights(weight, shift), gauss, k + l if l else k), c * d)
    return product


cdef inline uint64_t mixed(uint64_t total, name, exponent) except? 0:
    cdef uint64_t low_bits = PyLong_AsUnsignedLongLongMask(exponent)
    cdef uint64_t factor = 1000003 if exponent > 0 else 700005
    return factor * (1000003 * total ^ <uint64_t> hash(name)) ^ low_bits


def hash_sum(dict f not None, tuple names not None):
    cdef uint64_t total = 0, term
    cdef tuple weight, gauss
    cdef Py_ssize_t j
    for (weight, gauss, power), coefficient in f.items():
        term = <uint64_t> hash(coefficient)
        if not term:
            continue
        for j in range(min(len(weight), len(names))):
            if weight[j]:
                term = mixed(term, names[j], weight[j])
        if power:
            term = mixed(term, "v", power)
        for a, e in gauss:
            term = mixed(term, f"g{a}", e)
        total += term
    return total


cdef enum:
    PRIME = 2147483647
    MAX_DEGREE = 512  # Euclid's algorithm is quadratic
    MAX_EXPONENTS = 1 << 22  # in both samples, whose memory the budget does not count


cdef uint64_t modular_power(uint64_t base, int64_t exponent) noexcept:
    cdef uint64_t result = 1
    while exponent:
        if exponent & 1:
            result = result * base % PRIME
        base, exponent = base * base % PRIME, exponent >> 1
    return result


cdef cppclass Sample:
    # The exponents of each free generator, less their minimum, and the value of each term.
    vector[vector[int64_t]] exponents
    vector[int64_t] degrees
    vector[uint64_t] values


cdef int take_sample(Sample& sample, space, dict f, dict columns, size_t width) except -1:
    """Evaluate each term modulo the prime, at a fixed point with no pattern in it."""
    cdef size_t row = 0, j, rows = len(f)
    cdef int64_t low
    cdef uint64_t point
    cdef tuple weight, gauss
    cdef bint is_even = space.n % 2 == 0
    half = space.n // 2 if is_even else 0
    cdef bint is_minus_v = product_sign(space, half) < 0
    sample.exponents.assign(width, vector[int64_t](rows))
    sample.degrees.assign(width, 0)
    for (weight, gauss, power), coefficient in f.items():
        sample.exponents[0][row] = <int64_t> <int32_t> power * (1 + is_even)
        for j in range(min(<size_t> len(weight), width - 1)):
            sample.exponents[j + 1][row] = <int32_t> weight[j]
        for a, e in gauss:
            sample.exponents[0 if a == half else <size_t> columns[a]][row] += <int32_t> e
        if is_minus_v and power % 2:
            coefficient = -coefficient
        sample.values.push_back(coefficient % PRIME)
        row += 1
    for j in range(width):
        point = modular_power(48271, (j % 1024 + 11) ** 5)
        low = sample.exponents[j][0]
        for row in range(rows):
            low = min(low, sample.exponents[j][row])
        for row in range(rows):
            sample.exponents[j][row] -= low
            sample.degrees[j] = max(sample.degrees[j], sample.exponents[j][row])
            sample.values[row] *= modular_power(point, sample.exponents[j][row])
            sample.values[row] %= PRIME
    return 0


cdef int restrict(vector[uint64_t]& line, Sample& sample, size_t j) except -1:
    """Make the polynomial in generator j alone, and return whether both its ends survive."""
    cdef size_t row, degree
    line.assign(sample.degrees[j] + 1, 0)
    for row in range(sample.values.size()):
        degree = sample.exponents[j][row]
        line[degree] = (line[degree] + sample.values[row]) % PRIME
    return line.front() != 0 and line.back() != 0


cdef bint have_common_root(vector[uint64_t]& a, vector[uint64_t]& b) noexcept:
    """Run Euclid's algorithm, without inverses, on polynomials with non-zero leads."""
    cdef size_t k, shift
    cdef uint64_t factor
    while a.size() > 1 and b.size() > 1:
        if a.size() < b.size():
            a.swap(b)
        shift, factor = a.size() - b.size(), PRIME - a.back()
        for k in range(a.size()):
            a[k] = (a[k] * b.back() + (factor * b[k - shift] if k >= shift else 0)) % PRIME
        while not a.empty() and a.back() == 0:
            a.pop_back()
    return a.empty()


def surely_coprime(space, dict f not None, dict h not None):
    cdef dict columns = {}
    cdef Sample first, second
    cdef vector[uint64_t] a, b
    cdef size_t j, rank = space.rank
    if len(f) == 1 or len(h) == 1:
        return True
    for terms in (f, h):
        for _, gauss, _ in <dict> terms:
            for index, _ in <tuple> gauss:
                columns.setdefault(index, rank + 1 + len(columns))
    cdef size_t width = rank + 1 + len(columns)
    if not f or not h or width * <size_t> (len(f) + len(h)) > MAX_EXPONENTS:
        return False
    try:
        take_sample(first, space, f, columns, width)
        take_sample(second, space, h, columns, width)
    except OverflowError:
        return False
    for j in range(width):
        if first.degrees[j] and second.degrees[j]:
            if max(first.degrees[j], second.degrees[j]) > MAX_DEGREE:
                return False
            if not restrict(a, first, j) or not restrict(b, second, j) or have_common_root(a, b):
                return False
    return True
