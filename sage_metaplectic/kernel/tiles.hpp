// The arithmetic of the dense sweep: on rows of LANES numbers, in vector instructions.
#pragma once

#include <algorithm>
#include <vector>

#ifdef __x86_64__
#include <immintrin.h>
#endif

#include "layout.hpp"

namespace metaplectic {

constexpr int LANES = 32;

// A residue for a modulus too large for doubles. It lies in the place of a double.
typedef Word Residue __attribute__((may_alias));

// Doubles are floats if the modulus is 0, and else residues of either sign, which are exact as long
// as no sum exceeds 2^51. Where one would, a weight is two digits: `high` * `base` + `weights`.
// If that is not enough, the residues are words, and `words` has the weights.
//
// With `rests` of the weights, each float is the sum of two doubles, and the smaller ones follow
// all the larger ones, in an array as in a tile. With `noise`, each sum of floats is multiplied by
// one of its numbers. If they are `lossy`, a float that is too small beside others is dropped.
struct Scalars {
    Word parts() const { return rests.empty() ? 1 : 2; }

    Word modulus;
    double base;
    std::vector<double> weights, high, rests, noise;
    std::vector<Word> words, quotients;
    bool lossy;
};

// What some vertices do to the words of one charge on the edges that they touch. Those words are
// the rows of a tile, and the words on the other edges are its lanes. The first rows are those
// of the runs, one run after another.
struct Routine {
    // Neighbors in the old sector: the words below its node `tail`, after these carried spins.
    struct Run {
        int length, tail;
        std::vector<int> spins;
    };
    // A sum is written to a row, and takes so many of the `terms`. A row is given by the place of
    // its first number in the tile.
    struct Sum {
        int row, terms;
    };
    struct Term {
        int row, weight;
    };
    // A place in the new sector for the first lane, and its row, or -1 for zeros.
    struct Result {
        Word place;
        int row;
    };
    int lanes, rows = 0;  // The lanes are the words below this node of the new sector.
    std::vector<Run> runs;
    std::vector<Sum> sums;
    std::vector<Term> terms;
    std::vector<Result> results;
};

// Run r starts at from[starts[r * LANES + lane]], and at least 8 more starts can be read.
struct Tile {
    const Routine& routine;
    const double* from;
    const Word* starts;
    double *rows, *to;
    int lanes;
    double factor;                       // for the results, if they are floats
    Word seed;                           // for the choice of noise
    Word from_size, rows_size, to_size;  // after which the rests follow
};

#define INLINED __attribute__((always_inline)) inline

// A class of its own, since older GCCs see no vector in a typedef of the template that uses it.
template <int WIDTH>
struct VectorOf {
    typedef double Type __attribute__((vector_size(8 * WIDTH), aligned(8)));
};

// Adds a b to c, with a single rounding.
inline void add_product(VectorOf<2>::Type& c, double a, const VectorOf<2>::Type& b) {
    c = VectorOf<2>::Type{__builtin_fma(a, b[0], c[0]), __builtin_fma(a, b[1], c[1])};
}

#ifdef __x86_64__
__attribute__((target("avx2,fma"))) inline void add_product(VectorOf<4>::Type& c, double a,
                                                            const VectorOf<4>::Type& b) {
    c = _mm256_fmadd_pd(_mm256_set1_pd(a), b, c);
}
#endif

template <int WIDTH>
struct Vectors {
    using Vector = typename VectorOf<WIDTH>::Type;
    typedef double Pair __attribute__((vector_size(16), aligned(8)));
    using Terms = const Routine::Term*;
    static constexpr int COUNT = 8;  // so many vectors of a sum stay in registers
    static constexpr double ZEROS[LANES] = {};

    // Returns the largest absolute value of a float among the results.
    static INLINED double work(const Tile& tile, const Scalars& scalars) {
        for (Word part = 0; part < scalars.parts(); ++part) gather(tile, part);
        const double inverse = scalars.modulus ? 1 / double(scalars.modulus) : 0;
        Terms end = tile.routine.terms.data();
        Word random = tile.seed;
        for (const auto [row, count] : tile.routine.sums) {
            const Terms terms = std::exchange(end, end + count);
            if (!scalars.rests.empty()) add_with_rests(tile, row, terms, end, scalars);
            else if (!scalars.words.empty()) add_words(tile.rows, row, terms, end, scalars);
            else if (scalars.modulus) add<true>(tile.rows, row, terms, end, scalars, inverse);
            else add<false>(tile.rows, row, terms, end, scalars, inverse);
            if (!scalars.noise.empty()) disturb(tile.rows + row, scalars.noise, random);
        }
        if (!scalars.rests.empty()) scatter<true>(tile, 1);
        return scalars.modulus ? scatter<false>(tile, 0) : scatter<true>(tile, 0);
    }

    // Each lane's runs become its column, by transposing 2 x 2 blocks. Eight lanes fill a line of
    // the cache, and the next eight are asked for meanwhile.
    static INLINED void gather(const Tile& tile, Word part) {
        double* row = tile.rows + part * tile.rows_size;
        const Word* starts = tile.starts;
        for (const Routine::Run& run : tile.routine.runs) {
            const int length = run.length;
            for (int lane = 0; lane < LANES; lane += 8, starts += 8) {
                const double *from = tile.from + part * tile.from_size, *x[8];
                for (int j = 0; j < 8; ++j) x[j] = from + starts[j];
                double* y = row + lane;
                Int k = 0;
                for (; k + 1 < length; k += 2, y += 2 * LANES) {
                    __builtin_prefetch(from + starts[8 + (k & 6)] + (k & -8));
                    __builtin_prefetch(from + starts[9 + (k & 6)] + (k & -8));
                    for (int j = 0; j < 8; j += 2) {
                        const Pair a = *(const Pair*)(x[j] + k), b = *(const Pair*)(x[j + 1] + k);
                        *(Pair*)(y + j) = Pair{a[0], b[0]};
                        *(Pair*)(y + j + LANES) = Pair{a[1], b[1]};
                    }
                }
                if (k < length)
                    for (int j = 0; j < 8; ++j) y[j] = x[j][k];
            }
            row += length * LANES;
        }
    }

    static INLINED void add_terms(Vector* sums, const double* rows, Terms term, Terms end,
                                  const double* weights) {
        for (; term < end; ++term) {
            const Vector* x = (const Vector*)(rows + term->row);
            const double weight = weights[term->weight];
            for (int k = 0; k < COUNT; ++k) sums[k] += weight * x[k];
        }
    }

    static INLINED void reduce(Vector& sum, double modulus, double inverse) {
        constexpr double ROUNDING = 0x1.8p52;  // to add it is to round to an integer
        sum -= (sum * inverse + ROUNDING - ROUNDING) * modulus;
    }

    template <bool MODULAR>
    static INLINED void add(double* rows, int row, Terms terms, Terms end, const Scalars& scalars,
                            double inverse) {
        const double modulus = MODULAR ? double(Int(scalars.modulus)) : 0, base = scalars.base;
        for (double* part = rows; part < rows + LANES; part += COUNT * WIDTH) {
            Vector sums[COUNT];
            for (int k = 0; k < COUNT; ++k) sums[k] = Vector{};
            if (MODULAR && base) {
                add_terms(sums, part, terms, end, scalars.high.data());
                for (int k = 0; k < COUNT; ++k) reduce(sums[k], modulus, inverse), sums[k] *= base;
            }
            add_terms(sums, part, terms, end, scalars.weights.data());
            for (int k = 0; k < COUNT; ++k) {
                if (MODULAR) reduce(sums[k], modulus, inverse);
                ((Vector*)(part + row))[k] = sums[k];
            }
        }
    }

    static INLINED void disturb(double* row, const std::vector<double>& noise, Word& random) {
        random = random * 0xD1342543DE82EF95 + 1;
        const Word choice = (random >> 32) * (noise.size() - LANES) >> 32;
        const Vector* factors = (const Vector*)&noise[choice];
        for (int k = 0; k < LANES / WIDTH; ++k) ((Vector*)row)[k] *= factors[k];
    }

    // Sums of about 106 bits. What a product or sum rounds away is found, and joins the rest.
    static INLINED void add_with_rests(const Tile& tile, int row, Terms terms, Terms end,
                                       const Scalars& scalars) {
        constexpr int FEW = COUNT / 2;
        const Word size = tile.rows_size;
        for (double* part = tile.rows; part < tile.rows + LANES; part += FEW * WIDTH) {
            Vector sums[FEW] = {}, rests[FEW] = {};
            for (Terms term = terms; term < end; ++term) {
                const Vector* x = (const Vector*)(part + term->row);
                const Vector* x_rest = (const Vector*)(part + term->row + size);
                const double weight = scalars.weights[term->weight];
                const double rest = scalars.rests[term->weight];
#pragma GCC unroll 4
                for (int k = 0; k < FEW; ++k) {
                    Vector product = {};
                    add_product(product, weight, x[k]);
                    Vector lost = -product;
                    add_product(lost, weight, x[k]);
                    lost = lost + weight * x_rest[k] + rest * x[k];
                    const Vector total = sums[k] + product, added = total - sums[k];
                    rests[k] += lost + ((sums[k] - (total - added)) + (product - added));
                    sums[k] = total;
                }
            }
            for (int k = 0; k < FEW; ++k) {
                const Vector total = ((Vector*)(part + row))[k] = sums[k] + rests[k];
                ((Vector*)(part + row + size))[k] = rests[k] - (total - sums[k]);
            }
        }
    }

    // Shoup's multiplication, for any modulus below 2^63.
    static INLINED void add_words(double* rows, int row, Terms term, Terms end,
                                  const Scalars& scalars) {
        const Word m = scalars.modulus;
        Residue* const y = (Residue*)(rows + row);
        for (int k = 0; k < LANES; ++k) y[k] = 0;
        for (; term < end; ++term) {
            const Residue* x = (const Residue*)(rows + term->row);
            const Word weight = scalars.words[term->weight];
            const Word quotient = scalars.quotients[term->weight];
            for (int k = 0; k < LANES; ++k) {
                const Word product = x[k] * weight - Word(__uint128_t(x[k]) * quotient >> 64) * m;
                const Word total = y[k] + std::min(product, product - m);
                y[k] = std::min(total, total - m);
            }
        }
    }

    // Writes the results. Floats are rescaled, and the largest absolute value is returned.
    template <bool FLOATS>
    static INLINED double scatter(const Tile& tile, Word part) {
        Vector high = {}, low = {};
        const double factor = tile.factor;
        double *rows = tile.rows + part * tile.rows_size, *to = tile.to + part * tile.to_size;
        const auto& results = tile.routine.results;
        const Routine::Result *result = results.data(), *end = result + results.size();
        double spare[LANES] = {};
        for (; result < end; ++result) {
            const double* ahead = to + result[std::min<Int>(8, end - result - 1)].place;
            for (int k = 0; k < LANES; k += 8) __builtin_prefetch(ahead + k, 1);
            const Vector* x = (const Vector*)(result->row < 0 ? ZEROS : rows + result->row);
            Vector* y = (Vector*)(tile.lanes == LANES ? to + result->place : spare);
            Vector most = {}, least = {};
            for (int k = 0; k < LANES / WIDTH; ++k) {
                const Vector value = y[k] = FLOATS ? x[k] * factor : x[k];
                most = most > value ? most : value, least = least < value ? least : value;
            }
            if (FLOATS) high = high > most ? high : most, low = low < least ? low : least;
            if (tile.lanes < LANES) std::copy_n(spare, tile.lanes, to + result->place);
        }
        double largest = 0;
        for (int k = 0; k < WIDTH; ++k) largest = std::max({largest, +high[k], -low[k]});
        return largest;
    }
};

#undef INLINED

#ifdef __x86_64__
__attribute__((target("avx2,fma"))) inline double work_widely(const Tile& tile,
                                                              const Scalars& scalars) {
    return Vectors<4>::work(tile, scalars);
}
#endif

// Works with vectors of four doubles, if these are allowed and the processor has them. It is a call
// of its own, so that its arithmetic stays between the tests of the float flags.
__attribute__((noinline)) inline double work_on(const Tile& tile, const Scalars& scalars,
                                                [[maybe_unused]] bool wide) {
#ifdef __x86_64__
    if (wide && __builtin_cpu_supports("avx2") && __builtin_cpu_supports("fma"))
        return work_widely(tile, scalars);
#endif
    return Vectors<2>::work(tile, scalars);
}

}  // namespace metaplectic
