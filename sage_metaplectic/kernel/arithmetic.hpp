// The values of a transfer sweep: integers of any size, residues, and floating-point numbers.
#pragma once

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
    virtual ~Arithmetic() = default;
    virtual Format first() const { return {}; }
    virtual void write_one(Word*) const {}
    virtual bool is_one(int) const { return false; }

    // The format after a step in which at most `summands` moves meet, all with these weights.
    virtual Format next(const Frontier& frontier, const std::vector<int>&, std::size_t) const {
        return frontier.format;
    }

    virtual void add(const Format&, const Format&, const Batch&) const {}
};

// Two's complement, in as many words as the frontier needs. No value exceeds 2^growth.
class Integers : public Arithmetic {
public:
    struct Weight {
        bool negative;
        std::vector<Word> magnitude;  // at least one word, the lowest first
    };
    std::vector<Weight> weights;

    Format first() const override { return {1}; }
    void write_one(Word* value) const override { *value = 1; }
    bool is_one(int k) const override { return !weights[k].negative && is_unit(weights[k]); }

    Format next(const Frontier& frontier, const std::vector<int>& used,
                std::size_t summands) const override {
        double largest = 0;
        for (int k : used) {
            const auto& magnitude = weights[k].magnitude;
            const double top = double(magnitude.back()) + (magnitude.size() > 1);
            largest =
                std::max(largest, 64.0 * (magnitude.size() - 1) + std::log2(std::max(top, 1.0)));
        }
        const double gain = largest + std::log2(double(summands));
        Format format = frontier.format;
        if (words_for(format.growth + gain) > format.words) format.growth = measure(frontier);
        format.growth += gain;
        format.words = std::max(format.words, words_for(format.growth));
        return format;
    }

    void add(const Format& from, const Format& to, const Batch& batch) const override {
        const Weight& weight = weights[batch.weight];
        if (from.words == to.words && is_one(batch.weight)) {
            switch (to.words) {
                case 1:
                    return add_words<1>(batch);
                case 2:
                    return add_words<2>(batch);
                case 3:
                    return add_words<3>(batch);
                case 4:
                    return add_words<4>(batch);
            }
        }
        for (std::size_t k = 0; k < batch.count; ++k) {
            const Word* x = batch.from + k * from.words;
            Word* y = batch.to + std::size_t(batch.places[k]) * to.words;
            const Word sign = Word(Int(x[from.words - 1]) >> 63), flip = -Word(weight.negative);
            for (int i = 0; i < int(weight.magnitude.size()) && i < to.words; ++i) {
                const Word digit = weight.magnitude[i];
                DoubleWord carry = digit & flip;  // -x is ~x + 1
                for (int j = 0; i + j < to.words; ++j) {
                    carry += DoubleWord((j < from.words ? x[j] : sign) ^ flip) * digit + y[i + j];
                    y[i + j] = Word(carry);
                    carry >>= 64;
                }
            }
        }
    }

private:
    static bool is_unit(const Weight& w) { return w.magnitude.size() == 1 && w.magnitude[0] == 1; }

    // One bit is for the sign, and half a bit covers the rounding of the logarithms.
    static int words_for(double growth) {
        return int(checked(Int((growth + 1.5) / 64), 1 << 28)) + 1;
    }

    static double measure(const Frontier& frontier) {
        const int words = frontier.format.words;
        Word top = 0;
        for (const Chunk& chunk : frontier.chunks)
            for (std::size_t k = 1; k <= chunk.count; ++k) {
                const Word word = chunk.values()[k * words - 1];
                top |= word ^ Word(Int(word) >> 63);
            }
        return std::min(frontier.format.growth, 64.0 * (words - 1) + bit_width(top));
    }

    template <int W>
    static void add_words(const Batch& batch) {
        const auto [from, to, places, count, weight] = batch;
        for (std::size_t k = 0; k < count; ++k) {
            Word* y = to + std::size_t(places[k]) * W;
            DoubleWord carry = 0;
            for (int j = 0; j < W; ++j) {
                carry += DoubleWord(from[k * W + j]) + y[j];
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

    Format first() const override { return {1}; }
    void write_one(Word* value) const override { *value = 1; }
    bool is_one(int k) const override { return weights[k] == 1; }

    void add(const Format&, const Format&, const Batch& batch) const override {
        const auto [from, to, places, count, number] = batch;
        const Word m = modulus, weight = weights[number];
        const Word quotient = Word((DoubleWord(weight) << 64) / m);
        for (std::size_t k = 0; k < count; ++k) {
            const Word product = from[k] * weight - Word(DoubleWord(from[k]) * quotient >> 64) * m;
            const Word sum = to[places[k]] + std::min(product, product - m);
            to[places[k]] = std::min(sum, sum - m);
        }
    }
};

// What the floating-point arithmetics have in common. A value is stored over 2^scale.
class Floats : public Arithmetic {
public:
    std::vector<double> real, imaginary;  // the parts of the weights

    bool is_one(int k) const override { return real[k] == 1 && imaginary[k] == 0; }

    // One part of a value, as a fraction and an exponent.
    virtual double read(const Word* value, int part, int* exponent) const = 0;
};

// Real or complex numbers. Throws Overflow rather than lose a value at either end of the range.
template <class Real, int PARTS>
class FloatsOf : public Floats {
public:
    Format first() const override { return {WORDS}; }
    void write_one(Word* value) const override { store(value, 0, 1); }

    // `growth` counts the steps since the largest value was last brought near 1.
    Format next(const Frontier& frontier, const std::vector<int>&, std::size_t) const override {
        const Format& format = frontier.format;
        if (format.growth < 16) return {WORDS, format.growth + 1, format.scale};
        Real largest = 0;
        for (const Chunk& chunk : frontier.chunks)
            for (std::size_t k = 0; k < PARTS * chunk.count; ++k)
                largest = std::max(largest, std::abs(load(chunk.values(), k)));
        return {WORDS, 0, format.scale + (largest ? std::ilogb(largest) : 0)};
    }

    void add(const Format& from, const Format& to, const Batch& batch) const override {
        if (std::fetestexcept(LOSS)) std::feclearexcept(LOSS);
        multiply(batch, int(from.scale - to.scale));
        if (std::fetestexcept(LOSS)) throw Overflow();
    }

    double read(const Word* value, int part, int* exponent) const override {
        return part < PARTS ? double(std::frexp(load(value, part), exponent)) : *exponent = 0;
    }

private:
    static constexpr int WORDS = PARTS * sizeof(Real) / sizeof(Word);
    static constexpr int LOSS = FE_OVERFLOW | FE_UNDERFLOW;

    static Real load(const Word* values, std::size_t k) {
        Real x;
        __builtin_memcpy(&x, values + k * (WORDS / PARTS), sizeof x);
        return x;
    }

    static void store(Word* values, std::size_t k, Real x) {
        __builtin_memcpy(values + k * (WORDS / PARTS), &x, sizeof x);
    }

    // A call of its own, so that the compiler keeps its arithmetic between the two tests.
    __attribute__((noinline)) void multiply(const Batch& batch, int shift) const {
        const auto [from, to, places, count, number] = batch;
        const Real a = std::ldexp(Real(real[number]), shift);
        const Real b = std::ldexp(Real(imaginary[number]), shift);
        for (std::size_t k = 0; k < count; ++k) {
            const std::size_t at = PARTS * std::size_t(places[k]);
            const Real x = load(from, PARTS * k), y = load(from, PARTS * k + PARTS - 1);
            if constexpr (PARTS == 1) {
                store(to, at, load(to, at) + a * x);
            } else {
                store(to, at, load(to, at) + (a * x - b * y));
                store(to, at + 1, load(to, at + 1) + (a * y + b * x));
            }
        }
    }
};

inline Floats* new_floats(bool is_complex, bool extended) {
    if (!extended) return is_complex ? (Floats*)new FloatsOf<double, 2> : new FloatsOf<double, 1>;
    return is_complex ? (Floats*)new FloatsOf<long double, 2> : new FloatsOf<long double, 1>;
}

}  // namespace metaplectic
