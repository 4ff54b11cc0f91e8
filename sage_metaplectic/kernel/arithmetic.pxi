# A part of _sweep.pyx: the `Numbers` of numbers.py on their way into a sweep, and its sums out.

cdef extern from "arithmetic.hpp" namespace "metaplectic" nogil:
    cdef cppclass Format:
        int words
        int64_t scale
    cdef cppclass Arithmetic:
        int degree
    cdef cppclass Integer:
        bint negative
        vector[uint64_t] magnitude
    cdef cppclass Integers(Arithmetic):
        vector[Integer] weights
    cdef cppclass Residues(Arithmetic):
        uint64_t modulus
        vector[uint64_t] weights
    cdef cppclass Doubles(Arithmetic):
        vector[double] real, imaginary
    Doubles* new_doubles(bint) except +
    cdef cppclass WideFloats(Arithmetic):
        int words
        vector[Integer] weights
        vector[int64_t] exponents
    const int64_t EXPONENT_OF_ONE


cdef void append_integer(vector[Integer]& integers, x) except *:
    integers.resize(integers.size() + 1)
    integers.back().negative, x = x < 0, abs(x)
    for shift in range(0, x.bit_length(), 64):
        integers.back().magnitude.push_back(x >> shift & 0xFFFFFFFFFFFFFFFF)


cdef shared_ptr[Arithmetic] arithmetic_of(numbers) except *:
    cdef shared_ptr[Arithmetic] arithmetic
    cdef Integers* integers
    cdef Residues* residues
    cdef Doubles* doubles
    cdef WideFloats* floats
    if numbers is None:
        arithmetic.reset(new Arithmetic())
        return arithmetic
    if numbers.modulus:
        residues = new Residues()
        arithmetic.reset(residues)
        residues.modulus, residues.weights = numbers.modulus, numbers.values
    elif numbers.words:
        floats = new WideFloats()
        arithmetic.reset(floats)
        floats.words = numbers.words
        for mantissa, exponent in numbers.values:
            append_integer(floats.weights, mantissa)
            floats.exponents.push_back(exponent // 64)
    elif isinstance(numbers.values[0], int):
        integers = new Integers()
        arithmetic.reset(integers)
        for x in numbers.values:
            append_integer(integers.weights, x)
    else:
        doubles = new_doubles(isinstance(numbers.values[0], complex))
        arithmetic.reset(doubles)
        doubles.real = [x.real for x in numbers.values]
        doubles.imaginary = [x.imag for x in numbers.values]
    arithmetic.get().degree = numbers.degree
    return arithmetic


cdef read_integer(const uint64_t* value, int words):
    if words == 1:
        return <int64_t> value[0]
    return int.from_bytes((<const char*> value)[: 8 * words], "little", signed=True)


cdef list read_sums(numbers, vector[const uint64_t*]& values, Format format):
    cdef int degree = numbers.degree, words = format.words // degree, k
    cdef const uint64_t* value
    cdef list sums = []
    if numbers.are_integers():
        for value in values:
            sums.append(read_integer(value, words))
    elif numbers.words:
        for value in values:
            sums.append([])
            for k in range(0, format.words, words):
                exponent = <int64_t> value[k + words - 1]
                exponent = 64 * (exponent - EXPONENT_OF_ONE) if exponent else 0
                sums[-1].append((read_integer(value + k, words - 1), exponent))
    elif degree > 1:
        for value in values:
            sums.append([read_integer(value + k * words, words) for k in range(degree)])
    else:
        for value in values:
            sums.append([((<const double*> value)[k], format.scale) for k in range(words)])
    return sums
