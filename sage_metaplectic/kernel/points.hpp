// Runs the programs of point_programs.py on truncated power series modulo a prime below 2^62.
#pragma once

#include <algorithm>
#include <optional>
#include <vector>

#include "job.hpp"
#include "memory.hpp"

namespace metaplectic::points {

using Index = std::int32_t;
using Root = std::uint16_t;

struct Update {
    std::size_t target, source, kind, factors, moves;
    const Root* roots;
    const Index *places, *out_of, *into;
};

struct Shape {
    std::size_t cosets, points;
};

struct Program {
    std::size_t monomials;
    const Index *parents, *leaves;
    const Root *kinds, *roots;
    const Program* inner = nullptr;
    const Root* images = nullptr;  // `inner_roots` of them for each leaf
    std::size_t inner_roots = 0;
    std::vector<Shape> shapes;
    std::vector<Update> updates;
};

// A series of `length` coefficients for each kind and root.
struct Table {
    const Word* entries;
    std::size_t kinds, roots, length;
};

// Montgomery's arithmetic: the table is multiplied by 2^64 once, and each product divides by it.
// For the prime 2 the factor is 1.
class Modulus {
public:
    explicit Modulus(Word prime) : prime_(prime), inverse_(prime) {
        for (int k = 0; k < 5; ++k) inverse_ *= 2 - prime * inverse_;
    }

    Word scaled(Word x) const { return prime_ == 2 ? x : Word((Wide(x) << 64) % prime_); }

    Word product(Word a, Word b) const {
        if (prime_ == 2) return a & b;
        const Wide whole = Wide(a) * b;
        return lifted(Word(whole >> 64) - Word(Wide(Word(whole) * inverse_) * prime_ >> 64));
    }

    Word sum(Word a, Word b) const { return lifted(a + b - prime_); }

private:
    using Wide = unsigned __int128;

    // The residue of a number between -prime and prime.
    Word lifted(Word x) const { return std::min(x, x + prime_); }

    Word prime_, inverse_;
};

// An element is `length` words. Without SERIES that is 1, and the loops over them vanish.
template <bool SERIES>
class Runner {
public:
    Runner(Job& job, Modulus modulus, Table table) : job_(job), modulus_(modulus), table_(table) {}

    // Writes the result for coset k at out + k * stride. Only an `outermost` run starts threads.
    void run(const Program& program, const Word* start, Word* out, std::size_t stride,
             bool outermost) const {
        std::vector<std::optional<Block>> registers(program.shapes.size());
        std::vector<const Update*> last_use(registers.size());
        for (const Update& update : program.updates) last_use[update.source] = &update;
        registers[0].emplace(leaves(program, start));
        if (program.inner) registers[0].emplace(run_inner(program, registers[0]->as<Word>()));
        for (const Update& update : program.updates) {
            const Shape shape = program.shapes[update.target];
            std::optional<Block>& target = registers[update.target];
            if (!target) target.emplace(zeros(shape.cosets * shape.points));
            const std::size_t chunks = (shape.points + CHUNK - 1) / CHUNK;
            const double work = double(shape.points * update.moves) * double(length() * length());
            job_.parallel(chunks, outermost ? job_.threads(work, 1 << 16) : 1, [&](std::size_t k, int) {
                apply(update, k * CHUNK, target->as<Word>(), shape.points,
                      registers[update.source]->as<Word>(), program.shapes[update.source].points);
            });
            if (last_use[update.source] == &update) registers[update.source].reset();
        }
        const Word* const result = registers.back()->as<Word>();
        for (std::size_t k = 0; k < program.shapes.back().cosets; ++k)
            std::copy_n(result + k * length(), length(), out + k * stride);
    }

private:
    static constexpr std::size_t CHUNK = 512;

    std::size_t length() const { return SERIES ? table_.length : 1; }

    const Word* entry(std::size_t kind, Root root) const {
        return table_.entries + (kind * table_.roots + root) * length();
    }

    Block zeros(std::size_t count) const {
        const std::size_t words = count * length();
        Block block(words * sizeof(Word));
        for (std::size_t done = 0; done < words; done += 1 << 20) {
            if (done) job_.poll();
            __builtin_memset(block.as<Word>() + done, 0,
                             std::min<std::size_t>(words - done, 1 << 20) * sizeof(Word));
        }
        return block;
    }

    // Adds a * b to out.
    static void add_product(Modulus modulus, std::size_t length, Word* __restrict out,
                            const Word* a, const Word* b) {
        if constexpr (!SERIES) {
            *out = modulus.sum(*out, modulus.product(*a, *b));
        } else {
            for (std::size_t i = 0; i < length; ++i)
                for (std::size_t j = 0; a[i] && i + j < length; ++j)
                    out[i + j] = modulus.sum(out[i + j], modulus.product(a[i], b[j]));
        }
    }

    // Writes a * b to out, which may be b.
    static void set_product(Modulus modulus, std::size_t length, Word* out, const Word* a,
                            const Word* b) {
        for (std::size_t k = SERIES ? length : 1; k--;) {
            Word total = modulus.product(a[0], b[k]);
            for (std::size_t i = 1; i <= k; ++i)
                total = modulus.sum(total, modulus.product(a[i], b[k - i]));
            out[k] = total;
        }
    }

    Block leaves(const Program& program, const Word* start) const {
        const std::size_t n = length(), count = program.shapes[0].points;
        Block all((program.monomials + 1) * n * sizeof(Word));
        Word* const values = all.as<Word>();
        std::copy_n(start, n, values);
        job_.each(0, program.monomials, [=, &program, self = *this, modulus = modulus_](std::size_t p) {
            if (SERIES && p % CHUNK == 0) self.job_.poll();
            set_product(modulus, n, values + (p + 1) * n,
                        self.entry(program.kinds[p], program.roots[p]),
                        values + program.parents[p] * n);
        });
        // The leaves increase, so each moves towards the front, and all stay if all are leaves.
        for (std::size_t p = 0; p < count && count <= program.monomials; ++p)
            for (std::size_t k = 0; k < n; ++k) values[p * n + k] = values[program.leaves[p] * n + k];
        return all;
    }

    Block run_inner(const Program& outer, const Word* starts) const {
        const Program& inner = *outer.inner;
        const std::size_t n = length(), count = outer.shapes[0].points, roots = outer.inner_roots;
        Block results = zeros(outer.shapes[0].cosets * count);
        const double work = double(count * inner.monomials) * double(n * n * inner.shapes.back().cosets);
        job_.parallel(count, job_.threads(work, 1 << 16), [&](std::size_t p, int) {
            const Block columns(table_.kinds * roots * n * sizeof(Word));
            Word* next = columns.as<Word>();
            for (std::size_t kind = 0; kind < table_.kinds; ++kind)
                for (std::size_t root = 0; root < roots; ++root)
                    next = std::copy_n(entry(kind, outer.images[p * roots + root]), n, next);
            Runner(job_, modulus_, {columns.as<Word>(), table_.kinds, roots, n})
                .run(inner, starts + p * n, results.as<Word>() + p * n, count * n, false);
        });
        return results;
    }

    // Does an update at the points of one chunk.
    void apply(const Update& update, std::size_t first, Word* target, std::size_t points,
               const Word* source, std::size_t source_points) const {
        const Modulus modulus = modulus_;
        const std::size_t n = length(), count = std::min(CHUNK, points - first);
        Word few[CHUNK];
        std::vector<Word> many(SERIES ? count * n : 0);
        Word* const factors = SERIES ? many.data() : few;
        const Word* const row = entry(update.kind, 0);
        for (std::size_t j = 0; j < update.factors; ++j) {
            const Root* const roots = update.roots + j * points + first;
            if (SERIES) job_.poll();
            for (std::size_t p = 0; p < count && !j; ++p)
                for (std::size_t k = 0; k < n; ++k) factors[p * n + k] = row[roots[p] * n + k];
            for (std::size_t p = 0; p < count && j; ++p)
                set_product(modulus, n, factors + p * n, row + roots[p] * n, factors + p * n);
        }
        const Index* const places = update.places + first;
        for (std::size_t move = 0; move < update.moves; ++move) {
            if (SERIES || move % CHUNK == CHUNK - 1) job_.poll();
            Word* __restrict const to = target + (update.into[move] * points + first) * n;
            const Word* const from = source + update.out_of[move] * source_points * n;
            for (std::size_t p = 0; p < count && update.factors; ++p)
                add_product(modulus, n, to + p * n, factors + p * n, from + places[p] * n);
            for (std::size_t p = 0; p < count && !update.factors; ++p)
                for (std::size_t k = 0; k < n; ++k)
                    to[p * n + k] = modulus.sum(to[p * n + k], from[places[p] * n + k]);
        }
    }

    Job& job_;
    const Modulus modulus_;
    const Table table_;  // scaled
};

// The results of a program, which starts from 1.
inline std::vector<Word> evaluate(Job& job, const Program& program, Table table, Word prime) {
    const Modulus modulus(prime);
    const std::size_t n = table.length, size = table.kinds * table.roots * n;
    const Block scaled(size * sizeof(Word));
    job.each(0, size, [&](std::size_t k) { scaled.as<Word>()[k] = modulus.scaled(table.entries[k]); });
    table.entries = scaled.as<Word>();
    std::vector<Word> one(n), out(program.shapes.back().cosets * n);
    one[0] = 1;
    if (n == 1) Runner<false>(job, modulus, table).run(program, one.data(), out.data(), n, true);
    else Runner<true>(job, modulus, table).run(program, one.data(), out.data(), n, true);
    return out;
}

}  // namespace metaplectic::points
