// The values of a transfer sweep: integers of any size, residues, and floating-point numbers.
// numbers.py describes them, and the matrices that stand for the weights in a larger field.
#pragma once

#include <algorithm>
#include <cfenv>
#include <cmath>
#include <cstring>
#include <vector>

#include "frontier.hpp"
#include "layout.hpp"

namespace metaplectic {

using Place = std::uint32_t;

// Values that are to be multiplied by one weight, and the places that they are added to.
struct Batch {
    const Word* from;
    Word* to;
    const Place* places;
    std::size_t count;
    int weight;
};

// This base class has no values at all: it sweeps the keys alone.
class Arithmetic {
public:
    int degree = 1;  // a value has so many scalars, and a weight the square of that

    virtual ~Arithmetic() = default;
    virtual Format first() const { return {}; }
    virtual void write_one(Word*) const {}

    bool is_one(int weight) const {
        for (int k = 0, first = weight * degree * degree; k < degree * degree; ++k)
            if (k % (degree + 1) ? !scalar_is_zero(first + k) : !scalar_is_one(first + k))
                return false;
        return true;
    }

    // The format after a step in which at most `summands` moves meet, all with these weights.
    virtual Format next(const Frontier& frontier, const std::vector<int>&, std::size_t) const {
        return frontier.format;
    }

    void add(const Format& from, const Format& to, const Batch& batch) const {
        for (int row = 0, k = batch.weight * degree * degree; row < degree; ++row)
            for (int column = 0; column < degree; ++column, ++k)
                if (!scalar_is_zero(k))
                    add_scalars(from, to,
                                {batch.from + row * (from.words / degree),
                                 batch.to + column * (to.words / degree), batch.places, batch.count,
                                 k});
    }

protected:
    virtual bool scalar_is_zero(int) const { return false; }
    virtual bool scalar_is_one(int) const { return false; }

    // Handles one scalar of each value. The formats say how far apart the values lie.
    virtual void add_scalars(const Format&, const Format&, const Batch&) const {}
};

struct Integer {
    bool negative;
    std::vector<Word> magnitude;  // the lowest word first, and none for 0

    bool is_one() const { return !negative && magnitude.size() == 1 && magnitude[0] == 1; }

    // Adds its product with x to y. Both are in two's complement, and y must have room.
    void add_product(const Word* x, int x_words, Word* y, int y_words) const {
        const Word sign = sign_of(x[x_words - 1]), flip = -Word(negative);
        for (int i = 0; i < int(magnitude.size()) && i < y_words; ++i) {
            const Word digit = magnitude[i];
            DoubleWord carry = digit & flip;  // -x is ~x + 1
            for (int j = 0; i + j < y_words; ++j) {
                carry += DoubleWord((j < x_words ? x[j] : sign) ^ flip) * digit + y[i + j];
                y[i + j] = Word(carry);
                carry >>= 64;
            }
        }
    }

    static Word sign_of(Word top) { return Word(Int(top) >> 63); }
};

// Two's complement, in as many words as the frontier needs. No scalar exceeds 2^growth.
class Integers : public Arithmetic {
public:
    std::vector<Integer> weights;

    Format first() const override { return {degree}; }
    void write_one(Word* value) const override { *value = 1; }

    Format next(const Frontier& frontier, const std::vector<int>& used,
                std::size_t summands) const override {
        double largest = 0;
        for (int weight : used)
            for (int k = weight * degree * degree; k < (weight + 1) * degree * degree; ++k) {
                const auto& magnitude = weights[k].magnitude;
                if (magnitude.empty()) continue;
                const double top = double(magnitude.back()) + (magnitude.size() > 1);
                largest = std::max(largest, 64.0 * (magnitude.size() - 1) + std::log2(top));
            }
        const double gain = largest + std::log2(double(summands * degree));
        Format format = frontier.format;
        if (words_for(format.growth + gain) > format.words) format.growth = measure(frontier);
        format.growth += gain;
        format.words = std::max(format.words, words_for(format.growth));
        return format;
    }

private:
    bool scalar_is_zero(int k) const override { return weights[k].magnitude.empty(); }
    bool scalar_is_one(int k) const override { return weights[k].is_one(); }

    void add_scalars(const Format& from, const Format& to, const Batch& batch) const override {
        const Integer& weight = weights[batch.weight];
        const int from_words = from.words / degree, to_words = to.words / degree;
        if (from_words == to_words && weight.is_one()) {
            switch (to_words) {
                case 1:
                    return add_words<1>(batch, to.words);
                case 2:
                    return add_words<2>(batch, to.words);
                case 3:
                    return add_words<3>(batch, to.words);
                case 4:
                    return add_words<4>(batch, to.words);
            }
        }
        for (std::size_t k = 0; k < batch.count; ++k)
            weight.add_product(batch.from + k * from.words, from_words,
                               batch.to + std::size_t(batch.places[k]) * to.words, to_words);
    }

    // One bit is for the sign, and half a bit covers the rounding of the logarithms.
    int words_for(double growth) const {
        return int(checked(degree * (Int((growth + 1.5) / 64) + 1), 1 << 28));
    }

    double measure(const Frontier& frontier) const {
        const int words = frontier.format.words / degree;
        Word top = 0;
        for (const Chunk& chunk : frontier.chunks)
            for (std::size_t k = 1; k <= chunk.count * degree; ++k) {
                const Word word = chunk.values()[k * words - 1];
                top |= word ^ Integer::sign_of(word);
            }
        return std::min(frontier.format.growth, 64.0 * (words - 1) + bit_width(top));
    }

    template <int W>
    static void add_words(const Batch& batch, std::size_t stride) {
        const auto [from, to, places, count, weight] = batch;
        for (std::size_t k = 0; k < count; ++k) {
            Word* y = to + places[k] * stride;
            DoubleWord carry = 0;
            for (int j = 0; j < W; ++j) {
                carry += DoubleWord(from[k * stride + j]) + y[j];
                y[j] = Word(carry);
                carry >>= 64;
            }
        }
    }
};

// Residues modulo any number below 2^63, multiplied by Shoup's method.
class Residues : public Arithmetic {
public:
    Word modulus = 2;
    std::vector<Word> weights;

    Format first() const override { return {degree}; }
    void write_one(Word* value) const override { *value = 1; }

private:
    bool scalar_is_zero(int k) const override { return !weights[k]; }
    bool scalar_is_one(int k) const override { return weights[k] == 1; }

    void add_scalars(const Format&, const Format&, const Batch& batch) const override {
        const auto [from, to, places, count, number] = batch;
        const Word m = modulus, weight = weights[number], stride = degree;
        const Word quotient = Word((DoubleWord(weight) << 64) / m);
        for (std::size_t k = 0; k < count; ++k) {
            const Word x = from[k * stride];
            const Word product = x * weight - Word(DoubleWord(x) * quotient >> 64) * m;
            const Word sum = to[places[k] * stride] + std::min(product, product - m);
            to[places[k] * stride] = std::min(sum, sum - m);
        }
    }
};

class Doubles : public Arithmetic {
public:
    std::vector<double> real, imaginary;  // the parts of the weights

private:
    bool scalar_is_one(int k) const override { return real[k] == 1 && imaginary[k] == 0; }
};

// Real or complex doubles, stored over 2^scale. Throws Overflow rather than lose a value at either
// end of the range.
template <int PARTS>
class DoublesOf : public Doubles {
public:
    Format first() const override { return {PARTS}; }
    void write_one(Word* value) const override { store(value, 0, 1); }

    // `growth` counts the steps since the largest value was last brought near 1.
    Format next(const Frontier& frontier, const std::vector<int>&, std::size_t) const override {
        const Format& format = frontier.format;
        if (format.growth < 16) return {PARTS, format.growth + 1, format.scale};
        double largest = 0;
        for (const Chunk& chunk : frontier.chunks)
            for (std::size_t k = 0; k < PARTS * chunk.count; ++k)
                largest = std::max(largest, std::abs(load(chunk.values(), k)));
        return {PARTS, 0, format.scale + (largest ? std::ilogb(largest) : 0)};
    }

private:
    static constexpr int LOSS = FE_OVERFLOW | FE_UNDERFLOW;

    void add_scalars(const Format& from, const Format& to, const Batch& batch) const override {
        if (std::fetestexcept(LOSS)) std::feclearexcept(LOSS);
        multiply(batch, int(from.scale - to.scale));
        if (std::fetestexcept(LOSS)) throw Overflow();
    }

    static double load(const Word* values, std::size_t k) {
        double x;
        __builtin_memcpy(&x, values + k, sizeof x);
        return x;
    }

    static void store(Word* values, std::size_t k, double x) {
        __builtin_memcpy(values + k, &x, sizeof x);
    }

    // A call of its own, so that the compiler keeps its arithmetic between the two tests.
    __attribute__((noinline)) void multiply(const Batch& batch, int shift) const {
        const auto [from, to, places, count, number] = batch;
        const double a = std::ldexp(real[number], shift), b = std::ldexp(imaginary[number], shift);
        for (std::size_t k = 0; k < count; ++k) {
            const std::size_t at = PARTS * std::size_t(places[k]);
            const double x = load(from, PARTS * k), y = load(from, PARTS * k + PARTS - 1);
            if constexpr (PARTS == 1) {
                store(to, at, load(to, at) + a * x);
            } else {
                store(to, at, load(to, at) + (a * x - b * y));
                store(to, at + 1, load(to, at + 1) + (a * y + b * x));
            }
        }
    }
};

inline Doubles* new_doubles(bool is_complex) {
    return is_complex ? (Doubles*)new DoublesOf<2> : new DoublesOf<1>;
}

// Exponents are stored with this added, so that 0, whose words are all 0, has the least of all.
constexpr Int EXPONENT_OF_ONE = Int(1) << 60;

// A scalar is an integer of `words` words in two's complement, and then its exponent of 2^64. An
// exponent is raised only to fit a sum or a product. So the error of one operation is less than
// 2^(4 - 64 (words - 1)) times the sum that the absolute values of the weights would give.
class WideFloats : public Arithmetic {
public:
    int words = 2;
    std::vector<Integer> weights;
    std::vector<Int> exponents;

    Format first() const override { return {degree * (words + 1)}; }
    void write_one(Word* value) const override {
        value[words - 1] = 1, value[words] = EXPONENT_OF_ONE + 1 - words;
    }

private:
    bool scalar_is_zero(int k) const override { return weights[k].magnitude.empty(); }
    bool scalar_is_one(int k) const override { return weights[k].is_one() && !exponents[k]; }

    void add_scalars(const Format& format, const Format&, const Batch& batch) const override {
        const Integer& weight = weights[batch.weight];
        const int size = words, longer = int(weight.magnitude.size()), length = size + longer + 1;
        const Int shift = exponents[batch.weight];
        std::vector<Word> buffer(length);
        Word* const sum = buffer.data();
        for (std::size_t k = 0; k < batch.count; ++k) {
            const Word* x = batch.from + k * format.words;
            Word* y = batch.to + std::size_t(batch.places[k]) * format.words;
            // The sum has the exponent `low`, below which the words of x and y are dropped.
            const Int own = Int(y[size]), added = Int(x[size]) + shift;
            const Int low = std::max(added, own - longer), dropped = low - added;
            if (!x[size] || dropped >= size) continue;
            const Word sign = Integer::sign_of(y[size - 1]);
            for (Int j = 0, at = low - own; j < length; ++j, ++at)
                sum[j] = at < 0 ? 0 : at < size ? y[at] : sign;
            weight.add_product(x + dropped, size - int(dropped), sum, length);
            int top = length;
            while (top > size && sum[top - 1] == Integer::sign_of(sum[top - 2])) --top;
            for (int j = 0; j < size; ++j) y[j] = sum[top - size + j];
            y[size] = Word(low + top - size);
        }
    }
};

}  // namespace metaplectic
