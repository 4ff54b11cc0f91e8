// The way back through a sweep: for each entry of a frontier, the sum over the steps ahead of it.
// Only entries that the sweep has reached get one, so the way back is never wider than the way out.
#pragma once

#include "merge.hpp"

namespace metaplectic {

// For each row of a step's table: the sum of the values before it times those ahead of it. The
// values are integers that are at least 0, or else doubles, whose common scale is left out.
struct Flows {
    int words;  // of each integer; 0 for doubles
    std::vector<Word> integers;
    std::vector<long double> doubles;

    Flows(std::size_t rows, int size) : words(size), integers(rows * size), doubles(rows) {}

    void add_products(int row, const Word* x, int x_words, const Word* y, int y_words,
                      std::size_t count) {
        if (!words) {
            long double sum = 0;
            for (std::size_t k = 0; k < count; ++k)
                sum += (long double)((const Real*)x)[k] * ((const Real*)y)[k];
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

    void add_at(int row, int word, DoubleWord carry) {
        for (; carry && word < words; ++word, carry >>= 64) {
            Word& digit = integers[std::size_t(row) * words + word];
            digit = Word(carry += digit);
        }
    }
};

template <class Key>
class Retreat {
public:
    // Step `position` leads from `from` to `to`, whose entries have the sums `ahead`. Returns those
    // of `from`, which also are one chunk without keys. Appends the step's `flows`, unless null.
    Frontier step(Job& job, const Program& program, std::size_t position,
                  const Arithmetic& arithmetic, const Frontier& from, const Frontier& to,
                  const Frontier& ahead, std::vector<Flows>* flows) {
        passage_.plan(program, position, from);
        Frontier sums;
        sums.size = from.size;
        sums.format = arithmetic.next(ahead, passage_.weights, 1 + passage_.weights.size());
        const int before = from.format.words, after = ahead.format.words, words = sums.format.words;
        Word* const values = sums.chunks.emplace_back(from.size, 0, words).values();

        const int threads = threads_for(job, from);
        const int size = dynamic_cast<const Doubles*>(&arithmetic) ? 0 : before + after + 1;
        const std::size_t rows = flows ? program.table(position).count : 0;
        std::vector<Flows> parts(threads, Flows(rows, size));
        if (scratch_.size() < parts.size()) scratch_.resize(parts.size());
        job.parallel(from.chunks.size(), threads, [&](std::size_t task, int thread) {
            const Chunk& chunk = from.chunks[task];
            Scratch& scratch = scratch_[thread];
            std::memset(values + chunk.first * words, 0, chunk.count * words * sizeof(Word));
            for (Stream<Key> stream : passage_.streams) {
                stream.begin = std::max(stream.begin, chunk.first);
                stream.end = std::min(stream.end, chunk.first + chunk.count);
                if (stream.end <= stream.begin) continue;
                const std::size_t count = stream.end - stream.begin;
                const Word* const found = fetch(stream, to, ahead, scratch);
                arithmetic.add(ahead.format, sums.format, stream.weight,
                               {found, values + stream.begin * words,
                                consecutive(scratch.identity, count), count});
                if (flows)
                    parts[thread].add_products(stream.row, from.value_at(stream.begin), before,
                                               found, after, count);
            }
        });
        for (int k = 1; k < threads; ++k) parts[0].add(parts[k]);
        if (flows) flows->push_back(std::move(parts[0]));
        return sums;
    }

private:
    struct alignas(64) Scratch {
        Vector<Key> keys;
        Vector<Word> entries, values;
        Vector<Place> identity;
    };

    // The sums `ahead` of the entries of `to` that a stream leads to.
    const Word* fetch(const Stream<Key>& stream, const Frontier& to, const Frontier& ahead,
                      Scratch& scratch) const {
        const std::size_t count = stream.end - stream.begin, words = ahead.format.words;
        Key* const wanted = room(scratch.keys, count);
        Word* const entries = room(scratch.entries, count);
        passage_.images(stream, wanted);
        for (std::size_t k = 0; k < count;) {
            const auto entry = to.count_while<Key>([&](const Key& x) { return x < wanted[k]; });
            const Chunk& chunk = to.chunk_at(entry);
            const Key* const keys = chunk.keys<Key>();
            for (std::size_t at = entry - chunk.first; at < chunk.count && k < count; ++at)
                entries[k] = chunk.first + at, k += keys[at] == wanted[k];
        }
        const Word* const values = ahead.chunks[0].values();
        Word* const found = room(scratch.values, count * words);
        for (std::size_t j = 0; j < words; ++j)
            for (std::size_t k = 0; k < count; ++k)
                found[k * words + j] = values[entries[k] * words + j];
        return found;
    }

    Passage<Key> passage_;
    std::vector<Scratch> scratch_;
};

}  // namespace metaplectic
