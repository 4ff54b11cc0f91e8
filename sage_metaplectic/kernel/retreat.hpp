// The way back through a sweep: for each entry of a frontier, the sum over the steps ahead of it.
// Only entries that the sweep has reached get one, so the way back is never wider than the way out.
#pragma once

#include "merge.hpp"

namespace metaplectic {

// For each row of a step's table: the sum of the values before it times those ahead of it. The
// values are integers that are at least 0, or else doubles, whose common scale is left out.
struct Flows {
    int words = 0;  // of each integer; 0 for doubles
    std::vector<Word> integers;
    std::vector<long double> doubles;

    Flows(std::size_t rows, int size) : words(size), integers(rows * size), doubles(size ? 0 : rows) {}

    void add_products(int row, const Word* x, int x_words, const Word* y, int y_words,
                      std::size_t count) {
        if (!words) {
            long double sum = 0;
            for (std::size_t k = 0; k < count; ++k) sum += real(x[k]) * real(y[k]);
            doubles[row] += sum;
            return;
        }
        for (int i = 0; i < x_words; ++i)
            for (int j = 0; j < y_words; ++j) {
                DoubleWord low = 0, high = 0;
                for (std::size_t k = 0; k < count; ++k) {
                    const DoubleWord product = DoubleWord(x[k * x_words + i]) * y[k * y_words + j];
                    low += Word(product), high += Word(product >> 64);
                }
                add_at(row, i + j, low), add_at(row, i + j + 1, high);
            }
    }

    void add(const Flows& other) {
        for (std::size_t k = 0; k < doubles.size(); ++k) doubles[k] += other.doubles[k];
        for (std::size_t k = 0; k < integers.size(); ++k)
            add_at(int(k / words), int(k % words), other.integers[k]);
    }

    // The doubles, as parts of the largest.
    std::vector<double> relative() const {
        const long double largest = *std::max_element(doubles.begin(), doubles.end());
        std::vector<double> parts;
        for (long double x : doubles) parts.push_back(largest ? double(x / largest) : 0);
        return parts;
    }

private:
    static long double real(Word word) {
        double x;
        std::memcpy(&x, &word, sizeof x);
        return x;
    }

    void add_at(int row, int word, DoubleWord carry) {
        for (; carry && word < words; ++word, carry >>= 64) {
            Word& digit = integers[std::size_t(row) * words + word];
            digit = Word(carry += digit);
        }
    }
};

enum class Flow { NONE, INTEGERS, DOUBLES };

template <class Key>
class Retreat {
public:
    // Step `position` leads from `from` to `to`, whose entries have the sums `ahead`. Returns those
    // of `from`, which also are one chunk without keys, and appends the step's flows if asked to.
    Frontier step(Crew& crew, const Program& program, std::size_t position,
                  const Arithmetic& arithmetic, const Frontier& from, const Frontier& to,
                  const Frontier& ahead, Flow flow, std::vector<Flows>& flows) {
        passage_.plan(program, position, from);
        std::vector<int> weights;
        for (const auto& stream : passage_.streams) weights.push_back(stream.weight);
        Frontier sums;
        sums.size = from.size;
        sums.format = arithmetic.next(ahead, weights, std::max<std::size_t>(weights.size(), 1));
        const int before = from.format.words, after = ahead.format.words, words = sums.format.words;
        Word* const values = sums.chunks.emplace_back(from.size, 0, words).values();
        const Word* const later = ahead.chunks[0].values();

        const std::size_t rows = flow == Flow::NONE ? 0 : program.table(position).count;
        std::vector<Flows> parts(crew.size(), {rows, flow == Flow::DOUBLES ? 0 : before + after + 1});
        if (scratch_.size() < parts.size()) scratch_.resize(parts.size());
        const bool together = Merger<Key>::work(from) >= Merger<Key>::SHARE;
        crew.parallel(from.chunks.size(), together, [&](std::size_t task, int thread) {
            const Chunk& chunk = from.chunks[task];
            Scratch& scratch = scratch_[thread];
            std::memset(values + chunk.first * words, 0, chunk.count * words * sizeof(Word));
            for (const Stream<Key>& whole : passage_.streams) {
                if (whole.end <= chunk.first || chunk.first + chunk.count <= whole.begin) continue;
                Stream<Key> stream = whole;
                stream.begin = std::max(stream.begin, chunk.first);
                stream.end = std::min(stream.end, chunk.first + chunk.count);
                const std::size_t count = stream.end - stream.begin;
                const Word* const found = fetch(stream, to, later, after, scratch);
                arithmetic.add(ahead.format, sums.format,
                               {found, values + stream.begin * words,
                                consecutive(scratch.identity, count), count, stream.weight});
                if (rows)
                    parts[thread].add_products(stream.row, from.value_at(stream.begin), before,
                                               found, after, count);
            }
        });
        for (std::size_t k = 1; k < parts.size(); ++k) parts[0].add(parts[k]);
        if (flow != Flow::NONE) flows.push_back(std::move(parts[0]));
        return sums;
    }

private:
    struct alignas(64) Scratch {
        Vector<Key> keys;
        Vector<Word> entries, values;
        Vector<Place> identity;
    };

    // The values, of so many words, at the entries of `to` that a stream leads to.
    const Word* fetch(const Stream<Key>& stream, const Frontier& to, const Word* values, int words,
                      Scratch& scratch) const {
        const std::size_t count = stream.end - stream.begin;
        Key* const wanted = room(scratch.keys, count);
        Word* const entries = room(scratch.entries, count);
        passage_.images(stream, wanted);
        for (std::size_t k = 0; k < count;) {
            const std::size_t entry = to.count_while<Key>([&](const Key& x) { return x < wanted[k]; });
            const Chunk& chunk = to.chunk_at(entry);
            const Key* const keys = chunk.keys<Key>();
            for (std::size_t at = entry - chunk.first; at < chunk.count && k < count; ++at)
                entries[k] = chunk.first + at, k += keys[at] == wanted[k];
        }
        Word* const found = room(scratch.values, count * words);
        for (int j = 0; j < words; ++j)
            for (std::size_t k = 0; k < count; ++k)
                found[k * words + j] = values[entries[k] * words + j];
        return found;
    }

    Passage<Key> passage_;
    std::vector<Scratch> scratch_;
};

}  // namespace metaplectic
