// The arithmetic of the dense sweep: on rows of LANES numbers, in the widest vectors there are.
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
// With `rests` of the weights, each float is the sum of two doubles, and the smaller ones follow all
// the larger ones, in an array as in a tile. With `noise`, each sum of floats is multiplied by one
// of its numbers.
struct Scalars {
    Word parts() const { return rests.empty() ? 1 : 2; }

    Word modulus = 0;
    double base = 0;
    std::vector<double> weights, high, rests, noise;
    std::vector<Word> words, quotients;
};

// A code is a list of sums: the row of the result, the number of terms, and for each term its row
// and the number of its weight. A row is given by the place of its first number in the tile.
using Code = std::vector<int>;

// What one tile needs. Its first rows are the numbers of the runs, one run after another;
// run r starts at from[starts[r * LANES + lane]], and 8 zeros follow the starts. `results` has the
// place in `to` of some rows.
struct Tile {
    struct Result {
        Word place;
        int row;  // or -1 for zeros
    };
    const std::vector<int>& runs;
    const Code& code;
    const std::vector<Result>& results;
    const double* from;
    const Word* starts;
    double *rows, *to;
    int lanes;
    double factor;  // for the results, if they are floats
    Word seed;      // for the choice of noise
    Word from_size, rows_size, to_size;

    Tile of_rests() const {
        Tile rests = *this;
        rests.from += from_size, rests.rows += rows_size, rests.to += to_size;
        return rests;
    }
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

__attribute__((target("avx512f"))) inline void add_product(VectorOf<8>::Type& c, double a,
                                                           const VectorOf<8>::Type& b) {
    c = _mm512_fmadd_pd(_mm512_set1_pd(a), b, c);
}
#endif

template <int WIDTH>
struct Vectors {
    using Vector = typename VectorOf<WIDTH>::Type;
    typedef double Pair __attribute__((vector_size(16), aligned(8)));
    static constexpr double ZEROS[LANES] = {};
    static constexpr int COUNT = std::min(8, LANES / WIDTH);  // so many sums stay in registers

    // Returns the largest absolute value of a float among the results.
    static INLINED double work(const Tile& tile, const Scalars& scalars) {
        gather(tile);
        if (!scalars.rests.empty()) {
            gather(tile.of_rests()), add_with_rests(tile, scalars), scatter<true>(tile.of_rests());
            return scatter<true>(tile);
        }
        if (!scalars.modulus) return add<false>(tile, scalars), scatter<true>(tile);
        if (scalars.words.empty()) add<true>(tile, scalars);
        else add_words(tile, scalars);
        return scatter<false>(tile);
    }

    // Each lane's runs become its column, by transposing 2 x 2 blocks. Eight lanes fill a line of
    // the cache, and the next eight are asked for meanwhile.
    static INLINED void gather(const Tile& tile) {
        double* row = tile.rows;
        const Word* starts = tile.starts;
        for (const int length : tile.runs) {
            for (int lane = 0; lane < LANES; lane += 8, starts += 8) {
                const double *from = tile.from, *x[8];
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

    static INLINED void add_terms(Vector* sums, const double* rows, const int* term, const int* end,
                                  const double* weights) {
        for (; term < end; term += 2) {
            const Vector* x = (const Vector*)(rows + term[0]);
            const double weight = weights[term[1]];
            for (int k = 0; k < COUNT; ++k) sums[k] += weight * x[k];
        }
    }

    static INLINED void reduce(Vector* sums, double modulus, double inverse) {
        constexpr double ROUNDING = 0x1.8p52;  // to add it is to round to an integer
        for (int k = 0; k < COUNT; ++k)
            sums[k] -= (sums[k] * inverse + ROUNDING - ROUNDING) * modulus;
    }

    template <bool MODULAR>
    static INLINED void add(const Tile& tile, const Scalars& scalars) {
        const double modulus = double(scalars.modulus), inverse = MODULAR ? 1 / modulus : 0;
        const double base = scalars.base, *weights = scalars.weights.data();
        double* const rows = tile.rows;
        const Word choices = scalars.noise.empty() ? 0 : scalars.noise.size() - LANES;
        Word random = tile.seed;
        for (const int *sum = tile.code.data(), *stop = sum + tile.code.size(); sum < stop;) {
            const int target = sum[0], *terms = sum + 2, *end = terms + 2 * sum[1];
            for (double* part = rows; part < rows + LANES; part += COUNT * WIDTH) {
                Vector sums[COUNT] = {};
                if (MODULAR && base) {
                    add_terms(sums, part, terms, end, scalars.high.data());
                    reduce(sums, modulus, inverse);
                    for (int k = 0; k < COUNT; ++k) sums[k] *= base;
                }
                add_terms(sums, part, terms, end, weights);
                if (MODULAR) reduce(sums, modulus, inverse);
                else if (choices) {
                    random = random * 0xD1342543DE82EF95 + 1;
                    const auto* noise = (const Vector*)&scalars.noise[(random >> 32) * choices >> 32];
                    for (int k = 0; k < COUNT; ++k) sums[k] *= noise[k];
                }
                for (int k = 0; k < COUNT; ++k) ((Vector*)(part + target))[k] = sums[k];
            }
            sum = end;
        }
    }

    // Sums of about 106 bits. What a product or a sum rounds away is found exactly, and joins the rest.
    static INLINED void add_with_rests(const Tile& tile, const Scalars& scalars) {
        constexpr int FEW = 4;  // so many sums and their rests stay in registers
        const Word size = tile.rows_size;
        for (const int *sum = tile.code.data(), *stop = sum + tile.code.size(); sum < stop;) {
            const int target = sum[0], *terms = sum + 2, *end = terms + 2 * sum[1];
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
        for (const int *sum = tile.code.data(), *stop = sum + tile.code.size(); sum < stop;) {
            Residue* const y = (Residue*)(tile.rows + sum[0]);
            const int* const end = sum + 2 + 2 * sum[1];
            for (int k = 0; k < LANES; ++k) y[k] = 0;
            for (sum += 2; sum < end; sum += 2) {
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
    static INLINED double scatter(const Tile& tile) {
        Vector high = {}, low = {};
        const double factor = tile.factor;
        const Tile::Result *result = tile.results.data(), *end = result + tile.results.size();
        double spare[LANES] = {};
        for (; result < end; ++result) {
            const double* ahead = tile.to + result[std::min<Int>(8, end - result - 1)].place;
            for (int k = 0; k < LANES; k += 8) __builtin_prefetch(ahead + k, 1);
            const Vector* x = (const Vector*)(result->row < 0 ? ZEROS : tile.rows + result->row);
            Vector* y = (Vector*)(tile.lanes == LANES ? tile.to + result->place : spare);
            Vector most = {}, least = {};
            for (int k = 0; k < LANES / WIDTH; ++k) {
                const Vector value = y[k] = FLOATS ? x[k] * factor : x[k];
                most = most > value ? most : value, least = least < value ? least : value;
            }
            if (FLOATS) high = high > most ? high : most, low = low < least ? low : least;
            if (tile.lanes < LANES) std::copy_n(spare, tile.lanes, tile.to + result->place);
        }
        double largest = 0;
        for (int k = 0; k < WIDTH; ++k) largest = std::max({largest, +high[k], -low[k]});
        return largest;
    }
};

#undef INLINED

// Each is a call of its own, so that its arithmetic stays between the tests of the float flags.
__attribute__((noinline)) inline double work_2(const Tile& tile, const Scalars& scalars) {
    return Vectors<2>::work(tile, scalars);
}

#ifdef __x86_64__
__attribute__((target("avx2,fma"))) inline double work_4(const Tile& tile, const Scalars& scalars) {
    return Vectors<4>::work(tile, scalars);
}

__attribute__((target("avx512f"))) inline double work_8(const Tile& tile, const Scalars& scalars) {
    return Vectors<8>::work(tile, scalars);
}
#endif

// The function for the widest vectors that the processor has, of at most so many doubles.
inline auto tile_worker([[maybe_unused]] int widest) {
#ifdef __x86_64__
    if (widest >= 8 && __builtin_cpu_supports("avx512f")) return work_8;
    if (widest >= 4 && __builtin_cpu_supports("avx2") && __builtin_cpu_supports("fma"))
        return work_4;
#endif
    return work_2;
}

}  // namespace metaplectic
