// The values of a transfer sweep: integers of any size, residues, and floating-point numbers.
// numbers.py describes them, and the matrices that stand for the weights in a larger field.
#pragma once

#include <array>
#include <cfenv>
#include <cmath>
#include <cstring>

#include "frontier.hpp"
#include "layout.hpp"

namespace metaplectic {

using Place = std::uint32_t;

// A double that lies in the place of a word.
typedef double Real __attribute__((may_alias));

// An entry of a weight. Each arithmetic reads the fields that it needs.
struct Scalar {
    bool is_zero, is_one, negative;
    std::vector<Word> magnitude;  // of an integer, a residue or a mantissa; the lowest word first
    Int exponent;                 // of 2^64, for a mantissa
    double real;                  // a double itself, or the logarithm to base 2 of a magnitude
};

// Values that are to be multiplied by one weight, and the places that they are added to.
struct Batch {
    const Word* from;
    Word* to;
    const Place* places;
    std::size_t count;
};

inline Word sign_of(Word top) { return Word(Int(top) >> 63); }

// Adds a x to y, or subtracts it. Both x and y are in two's complement, and y must have room.
inline void add_product(const Word* a, int a_words, bool subtract, const Word* x, int x_words,
                        Word* y, int y_words) {
    const Word sign = sign_of(x[x_words - 1]), flip = -Word(subtract);
    for (int i = 0; i < a_words && i < y_words; ++i) {
        const Word digit = a[i];
        DoubleWord carry = digit & flip;  // -x is ~x + 1
        for (int j = 0; i + j < y_words; ++j) {
            carry += DoubleWord((j < x_words ? x[j] : sign) ^ flip) * digit + y[i + j];
            y[i + j] = Word(carry);
            carry >>= 64;
        }
    }
}

// This base class has no values at all: it sweeps the keys alone.
class Arithmetic {
public:
    int degree = 1;  // a value has so many scalars, and a weight the square of that
    std::vector<Scalar> scalars;
    const std::vector<Word> one;  // the words of the scalar 1

    explicit Arithmetic(std::vector<Word> words = {}) : one(words) {}
    virtual ~Arithmetic() = default;

    bool is_one(int weight) const {
        for (int k = 0; k < degree * degree && !scalars.empty(); ++k)
            if (const Scalar& x = entry(weight, k); k % (degree + 1) ? !x.is_zero : !x.is_one)
                return false;
        return !scalars.empty();
    }

    // The format after a step in which at most `summands` moves meet, all with these weights.
    virtual Format next(const Frontier& frontier, const std::vector<int>&, std::size_t) const {
        return frontier.format;
    }

    void add(const Format& from, const Format& to, int weight, const Batch& batch) const {
        for (int k = 0; k < degree * degree; ++k) {
            const Word* const source = batch.from + k / degree * (from.words / degree);
            Word* const target = batch.to + k % degree * (to.words / degree);
            if (const Scalar& x = entry(weight, k); !x.is_zero)
                add_scalars(from, to, x, {source, target, batch.places, batch.count});
        }
    }

protected:
    const Scalar& entry(int weight, int k) const { return scalars[weight * degree * degree + k]; }

    // Handles one scalar of each value. The formats say how far apart the values lie.
    virtual void add_scalars(Format, Format, const Scalar&, Batch) const {}
};

// Two's complement, in as many words as the frontier needs. No scalar exceeds 2^growth.
class Integers : public Arithmetic {
public:
    Integers() : Arithmetic({1}) {}

    Format next(const Frontier& frontier, const std::vector<int>& weights,
                std::size_t summands) const override {
        double largest = 0;
        for (int weight : weights)
            for (int k = 0; k < degree * degree; ++k)
                largest = std::max(largest, entry(weight, k).real);
        const double gain = largest + std::log2(double(summands * degree));
        Format format = frontier.format;
        if (words_for(format.growth + gain) > format.words) format.growth = measure(frontier);
        format.growth += gain;
        format.words = std::max(format.words, words_for(format.growth));
        return format;
    }

private:
    void add_scalars(Format from, Format to, const Scalar& x, Batch batch) const override {
        static constexpr std::array ADDERS{add_words<1>, add_words<2>, add_words<3>, add_words<4>};
        const int from_words = from.words / degree, to_words = to.words / degree;
        if (x.is_one && from_words == to_words && to_words <= int(ADDERS.size()))
            return ADDERS[to_words - 1](batch, to.words);
        for (std::size_t k = 0; k < batch.count; ++k)
            add_product(x.magnitude.data(), int(x.magnitude.size()), x.negative,
                        batch.from + k * from.words, from_words,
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
                top |= word ^ sign_of(word);
            }
        return std::min(frontier.format.growth, 64.0 * (words - 1) + bit_width(top));
    }

    template <int W>
    static void add_words(Batch batch, std::size_t stride) {
        for (std::size_t k = 0; k < batch.count; ++k) {
            Word* y = batch.to + batch.places[k] * stride;
            DoubleWord carry = 0;
            for (int j = 0; j < W; ++j) {
                carry += DoubleWord(batch.from[k * stride + j]) + y[j];
                y[j] = Word(carry);
                carry >>= 64;
            }
        }
    }
};

// Residues modulo any number below 2^63, multiplied by Shoup's method.
class Residues : public Arithmetic {
public:
    explicit Residues(Word modulus) : Arithmetic({1}), modulus_(modulus) {}

private:
    void add_scalars(Format, Format, const Scalar& scalar, Batch batch) const override {
        const Word m = modulus_, weight = scalar.magnitude[0], stride = degree;
        const Word quotient = Word((DoubleWord(weight) << 64) / m);
        for (std::size_t k = 0; k < batch.count; ++k) {
            const Word x = batch.from[k * stride];
            const Word product = x * weight - Word(DoubleWord(x) * quotient >> 64) * m;
            const Word sum = batch.to[batch.places[k] * stride] + std::min(product, product - m);
            batch.to[batch.places[k] * stride] = std::min(sum, sum - m);
        }
    }

    const Word modulus_;
};

// Doubles, stored over 2^scale. Throws Overflow rather than lose a value beyond their range.
class Doubles : public Arithmetic {
public:
    Doubles() : Arithmetic({0x3FF0000000000000}) {}

    // `growth` counts the steps since the largest value was last brought near 1.
    Format next(const Frontier& frontier, const std::vector<int>&, std::size_t) const override {
        const Format& format = frontier.format;
        if (format.growth < 16) return {degree, format.growth + 1, format.scale};
        double largest = 0;
        for (const Chunk& chunk : frontier.chunks)
            for (std::size_t k = 0; k < degree * chunk.count; ++k)
                largest = std::max(largest, std::abs(((const Real*)chunk.values())[k]));
        return {degree, 0, format.scale + (largest ? std::ilogb(largest) : 0)};
    }

private:
    static constexpr int LOSS = FE_OVERFLOW | FE_UNDERFLOW;

    void add_scalars(Format from, Format to, const Scalar& x, Batch batch) const override {
        if (std::fetestexcept(LOSS)) std::feclearexcept(LOSS);
        multiply(x.real, int(from.scale - to.scale), batch, degree);
        if (std::fetestexcept(LOSS)) throw Overflow();
    }

    // A call of its own, so that the compiler keeps its arithmetic between the two tests.
    __attribute__((noinline)) static void multiply(double x, int shift, Batch batch, Word stride) {
        const double weight = std::ldexp(x, shift);
        for (std::size_t k = 0; k < batch.count; ++k)
            ((Real*)batch.to)[batch.places[k] * stride] += weight * ((Real*)batch.from)[k * stride];
    }
};

// Exponents are stored with this added, so that 0, whose words are all 0, has the least of all.
constexpr Int EXPONENT_OF_ONE = Int(1) << 60;

// A scalar is an integer of `size` words in two's complement, and then its exponent of 2^64. An
// exponent is raised only to fit a sum or a product. So the error of one operation is less than
// 2^(4 - 64 (size - 1)) times the sum that the absolute values of the weights would give.
class WideFloats : public Arithmetic {
public:
    explicit WideFloats(int size) : Arithmetic(one_in(size)) {}

private:
    static std::vector<Word> one_in(int size) {
        std::vector<Word> words(size + 1);
        words[size - 1] = 1, words[size] = EXPONENT_OF_ONE + 1 - size;
        return words;
    }

    void add_scalars(Format format, Format, const Scalar& weight, Batch batch) const override {
        const int size = int(one.size()) - 1, longer = int(weight.magnitude.size());
        const int length = size + longer + 1;
        std::vector<Word> buffer(length);
        Word* const sum = buffer.data();
        for (std::size_t k = 0; k < batch.count; ++k) {
            const Word* x = batch.from + k * format.words;
            Word* y = batch.to + std::size_t(batch.places[k]) * format.words;
            // The sum has the exponent `low`, below which the words of x and y are dropped.
            const Int own = Int(y[size]), added = Int(x[size]) + weight.exponent;
            const Int low = std::max(added, own - longer), dropped = low - added;
            if (!x[size] || dropped >= size) continue;
            const Word sign = sign_of(y[size - 1]);
            for (Int j = 0, at = low - own; j < length; ++j, ++at)
                sum[j] = at < 0 ? 0 : at < size ? y[at] : sign;
            add_product(weight.magnitude.data(), longer, weight.negative, x + dropped,
                        size - int(dropped), sum, length);
            int top = length;
            while (top > size && sum[top - 1] == sign_of(sum[top - 2])) --top;
            for (int j = 0; j < size; ++j) y[j] = sum[top - size + j];
            y[size] = Word(low + top - size);
        }
    }
};

}  // namespace metaplectic
