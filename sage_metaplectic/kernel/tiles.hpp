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

// A code is a list of sums: the row of the result, the number of terms, the size of the batch, and
// for each term its row and the number of its weight. A row is given by the place of its first
// number in the tile. A batch is a sum and up to two after it, whose terms have the same rows.
struct Sum {
    explicit Sum(const int* code)
        : target(code[0]), batch(code[2]), terms(code + 3), end(terms + 2 * code[1]) {}

    const int target, batch, *const terms, *const end;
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
    // A place in the new sector for the first lane, and its row, or -1 for zeros.
    struct Result {
        Word place;
        int row;
    };
    int lanes, rows = 0;  // The lanes are the words below this node of the new sector.
    std::vector<Run> runs;
    std::vector<int> code;
    std::vector<Result> results;
};

// Run r starts at from[starts[r * LANES + lane]], and at least 8 more starts can be read.
struct Tile {
    const int* code() const { return routine.code.data(); }
    const int* end_of_code() const { return code() + routine.code.size(); }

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

// Runs an inlined function as a call of its own, for vectors of one width. So its loops have all
// registers, and its arithmetic stays between the tests of the float flags.
template <int WIDTH>
struct Compiled {
    template <auto function>
    __attribute__((noinline)) static auto call(const Tile& tile, const Scalars& scalars) {
        return function(tile, scalars);
    }
};

#ifdef __x86_64__
template <>
struct Compiled<4> {
    template <auto function>
    __attribute__((noinline, target("avx2,fma"))) static auto call(const Tile& tile,
                                                                   const Scalars& scalars) {
        return function(tile, scalars);
    }
};
#endif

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
    static constexpr double ZEROS[LANES] = {};

    // Returns the largest absolute value of a float among the results.
    static INLINED double work(const Tile& tile, const Scalars& scalars) {
        for (Word part = 0; part < scalars.parts(); ++part) gather(tile, part);
        if (!scalars.rests.empty()) add_with_rests(tile, scalars), scatter<true>(tile, 1);
        else if (!scalars.words.empty()) add_words(tile, scalars);
        else if (scalars.modulus) Compiled<WIDTH>::template call<add<true>>(tile, scalars);
        else Compiled<WIDTH>::template call<add<false>>(tile, scalars);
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

    // Adds the terms of a batch to its sums, of which each has COUNT vectors. A row is loaded once.
    template <int BATCH, int COUNT>
    static INLINED void add_terms(Vector* sums, const double* rows, const Sum& sum,
                                  const double* weights) {
        const Int stride = sum.end - sum.terms + 3;
        for (const int* term = sum.terms; term < sum.end; term += 2) {
            const Vector* x = (const Vector*)(rows + term[0]);
            double own[BATCH];
            for (int j = 0; j < BATCH; ++j) own[j] = weights[term[j * stride + 1]];
            for (int k = 0; k < COUNT; ++k) {
                Vector value = x[k];
#if defined(__x86_64__) && !defined(__clang__)
                if constexpr (BATCH > 1) asm("" : "+x"(value));  // or GCC loads it for each sum
#endif
                for (int j = 0; j < BATCH; ++j) sums[j * COUNT + k] += own[j] * value;
            }
        }
    }

    static INLINED void reduce(Vector& sum, double modulus, double inverse) {
        constexpr double ROUNDING = 0x1.8p52;  // to add it is to round to an integer
        sum -= (sum * inverse + ROUNDING - ROUNDING) * modulus;
    }

    // Writes the sums of the batch that starts at `code`, and returns the start of the next.
    template <bool MODULAR, int BATCH>
    static INLINED const int* add_batch(const int* code, double* rows, const Scalars& scalars,
                                        double inverse) {
        constexpr int COUNT = BATCH > 1 ? 4 : 8;  // so many vectors of each sum stay in registers
        const Sum sum(code);
        const Int stride = sum.end - code;
        const double modulus = MODULAR ? double(Int(scalars.modulus)) : 0, base = scalars.base;
        for (double* part = rows; part < rows + LANES; part += COUNT * WIDTH) {
            Vector sums[BATCH * COUNT];
            for (int k = 0; k < BATCH * COUNT; ++k) sums[k] = Vector{};
            if (MODULAR && base) {
                add_terms<BATCH, COUNT>(sums, part, sum, scalars.high.data());
                for (int k = 0; k < BATCH * COUNT; ++k)
                    reduce(sums[k], modulus, inverse), sums[k] *= base;
            }
            add_terms<BATCH, COUNT>(sums, part, sum, scalars.weights.data());
            for (int j = 0; j < BATCH; ++j) {
                Vector* const target = (Vector*)(part + code[j * stride]);
                for (int k = 0; k < COUNT; ++k) {
                    if (MODULAR) reduce(sums[j * COUNT + k], modulus, inverse);
                    target[k] = sums[j * COUNT + k];
                }
            }
        }
        return code + BATCH * stride;
    }

    template <bool MODULAR>
    static INLINED void add(const Tile& tile, const Scalars& scalars) {
        const double inverse = MODULAR ? 1 / double(scalars.modulus) : 0;
        double* const rows = tile.rows;
        Word random = tile.seed;
        for (const int *code = tile.code(), *stop = tile.end_of_code(); code < stop;) {
            const int batch = Sum(code).batch, *sum = code;
            if (batch == 1) code = add_batch<MODULAR, 1>(code, rows, scalars, inverse);
            else if (batch == 2) code = add_batch<MODULAR, 2>(code, rows, scalars, inverse);
            else code = add_batch<MODULAR, 3>(code, rows, scalars, inverse);
            for (; !MODULAR && !scalars.noise.empty() && sum < code; sum = Sum(sum).end) {
                random = random * 0xD1342543DE82EF95 + 1;
                const Word choice = (random >> 32) * (scalars.noise.size() - LANES) >> 32;
                const Vector* const noise = (const Vector*)&scalars.noise[choice];
                Vector* const target = (Vector*)(rows + Sum(sum).target);
                for (int k = 0; k < LANES / WIDTH; ++k) target[k] *= noise[k];
            }
        }
    }

    // Sums of about 106 bits. What a product or sum rounds away is found, and joins the rest.
    static INLINED void add_with_rests(const Tile& tile, const Scalars& scalars) {
        constexpr int FEW = 4;  // so many sums and their rests stay in registers
        const Word size = tile.rows_size;
        for (const int *sum = tile.code(), *stop = tile.end_of_code(); sum < stop;) {
            const auto [target, batch, terms, end] = Sum(sum);
            for (double* part = tile.rows; part < tile.rows + LANES; part += FEW * WIDTH) {
                Vector sums[FEW] = {}, rests[FEW] = {};
                for (const int* term = terms; term < end; term += 2) {
                    const Vector* x = (const Vector*)(part + term[0]);
                    const Vector* x_rest = (const Vector*)(part + term[0] + size);
                    const double weight = scalars.weights[term[1]], rest = scalars.rests[term[1]];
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
                    const Vector total = ((Vector*)(part + target))[k] = sums[k] + rests[k];
                    ((Vector*)(part + target + size))[k] = rests[k] - (total - sums[k]);
                }
            }
            sum = end;
        }
    }

    // Shoup's multiplication, for any modulus below 2^63.
    static INLINED void add_words(const Tile& tile, const Scalars& scalars) {
        const Word m = scalars.modulus;
        for (const int *sum = tile.code(), *stop = tile.end_of_code(); sum < stop;) {
            const auto [target, batch, terms, end] = Sum(sum);
            Residue* const y = (Residue*)(tile.rows + target);
            for (int k = 0; k < LANES; ++k) y[k] = 0;
            for (sum = terms; sum < end; sum += 2) {
                const Residue* x = (const Residue*)(tile.rows + sum[0]);
                const Word weight = scalars.words[sum[1]], quotient = scalars.quotients[sum[1]];
                for (int k = 0; k < LANES; ++k) {
                    const Word multiple = Word(__uint128_t(x[k]) * quotient >> 64);
                    const Word product = x[k] * weight - multiple * m;
                    const Word total = y[k] + std::min(product, product - m);
                    y[k] = std::min(total, total - m);
                }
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

// The function for vectors of four doubles, if these are allowed and the processor has them.
inline auto tile_worker([[maybe_unused]] bool wide) {
#ifdef __x86_64__
    if (wide && __builtin_cpu_supports("avx2") && __builtin_cpu_supports("fma"))
        return &Compiled<4>::call<Vectors<4>::work>;
#endif
    return &Compiled<2>::call<Vectors<2>::work>;
}

}  // namespace metaplectic
