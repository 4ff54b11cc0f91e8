// Brings together the rows whose keys are equal but for the tag. Both the operator step and
// linear combinations are this, with different keys and different work on each group.
#pragma once

#include <array>
#include <numeric>
#include <vector>

#include "polynomial.hpp"

namespace metaplectic {

// The largest number of bits in one digit of the radix sort.
constexpr int DIGIT = 11;

template <int W>
bool same_group(const Row<W>& a, const Row<W>& b, Word tag_mask) {
    Word difference = (a.key[W - 1] ^ b.key[W - 1]) & ~tag_mask;
    for (int w = 0; w < W - 1; ++w) difference |= a.key[w] ^ b.key[w];
    return !difference;
}

// Sorts by key, perhaps ignoring the tags. Sorts on the leading bits that vary, and then
// within each tie, so a long key costs no more than the part that tells the rows apart.
template <int W>
void sort_rows(Job& job, Row<W>* rows, Row<W>* spare, std::size_t count, Word tag_mask) {
    if (count <= 24) {
        return std::sort(rows, rows + count, [](const Row<W>& a, const Row<W>& b) {
            return std::lexicographical_compare(a.key, a.key + W, b.key, b.key + W);
        });
    }
    Word varying[W] = {};
    job.each(0, count, [&](std::size_t k) {
        for (int w = 0; w < W; ++w) varying[w] |= rows[k].key[w] ^ rows[0].key[w];
    });
    varying[W - 1] &= ~tag_mask;
    auto nonzero = [](Word x) { return x != 0; };
    const int word = int(std::find_if(varying, varying + W, nonzero) - varying);
    if (word == W) return;

    const int high = bit_width(varying[word]), widest = std::min(bit_width(count), DIGIT);
    const int low = std::max(__builtin_ctzll(varying[word]), high - 3 * widest);
    const int passes = (high - low + widest - 1) / widest;
    const int bits = (high - low + passes - 1) / passes;
    const Word mask = (Word(1) << bits) - 1, keep = word == W - 1 ? ~tag_mask : ~Word(0);
    Row<W>*from = rows, *to = spare;
    for (int shift = low; shift < high; shift += bits, std::swap(from, to)) {
        std::size_t place[1 << DIGIT];
        std::fill_n(place, mask + 1, 0);
        auto digit = [=](std::size_t k) { return from[k].key[W == 1 ? 0 : word] >> shift & mask; };
        job.each(0, count, [&](std::size_t k) { ++place[digit(k)]; });
        std::exclusive_scan(place, place + mask + 1, place, std::size_t(0));
        job.each(0, count, [&, from, to](std::size_t k) { to[place[digit(k)]++] = from[k]; });
    }
    if (from != rows) job.each(0, count, [=](std::size_t k) { rows[k] = from[k]; });

    varying[word] &= (Word(1) << low) - 1;
    if (std::none_of(varying, varying + W, nonzero)) return;
    std::size_t start = 0;
    job.each(1, count + 1, [&](std::size_t k) {
        if (k < count && !(((rows[k].key[word] ^ rows[start].key[word]) & keep) >> low)) return;
        if (k - start > 1) sort_rows(job, rows + start, spare + start, k - start, tag_mask);
        start = k;
    });
}

// Rows split by their leading digit into batches, which are sorted one by one in the cache.
template <int W>
class Groups {
public:
    // gather(source, rows) writes the sizes[source] rows of one source.
    template <class Gather>
    Groups(Job& job, const std::vector<std::size_t>& sizes, Word tag_mask, Gather gather)
        : job_(job),
          tag_mask_(tag_mask),
          count_(std::accumulate(sizes.begin(), sizes.end(), std::size_t(0))),
          first_(count_ * sizeof(Row<W>)),
          second_(count_ * sizeof(Row<W>)) {
        std::vector<std::size_t> starts(sizes.size());
        std::exclusive_scan(sizes.begin(), sizes.end(), starts.begin(), std::size_t(0));
        const int threads = job.threads(count_, 1 << 14);
        job.parallel(sizes.size(), threads,
                     [&](std::size_t source, int) { gather(source, rows_ + starts[source]); });
        if (count_ > 2 * BATCH) distribute(threads);
        bounds_.push_back(count_);
    }

    std::size_t batches() const { return bounds_.size() - 1; }
    std::size_t rows() const { return count_; }

    // Calls visit(begin, end) on each group of a batch, in increasing order of their keys.
    template <class Visit>
    void each_group(std::size_t batch, Visit visit) {
        const std::size_t count = bounds_[batch + 1] - bounds_[batch];
        Row<W>* const rows = rows_ + bounds_[batch];
        sort_rows(job_, rows, spare_ + bounds_[batch], count, tag_mask_);
        const Word tag_mask = tag_mask_;
        const Row<W>* begin = rows;
        job_.each(1, count + 1, [&](std::size_t k) {
            if (k + 16 < count) Run(rows[k + 16].run).prefetch();
            if (k < count && same_group(*begin, rows[k], tag_mask)) return;
            visit(begin, rows + k);
            begin = rows + k;
        });
    }

private:
    static constexpr std::size_t BATCH = 1 << 10;

    void distribute(int threads) {
        std::vector<std::array<std::size_t, 1 << DIGIT>> place(threads);
        auto sweep = [&](auto visit) {
            job_.parallel(threads, threads, [&](std::size_t share, int) {
                const Row<W>* const rows = rows_;
                auto& mine = place[share];
                job_.each(count_ * share / threads, count_ * (share + 1) / threads,
                          [&](std::size_t k) { visit(mine[rows[k].key[0] >> (64 - DIGIT)], rows[k]); });
            });
        };
        sweep([](std::size_t& count, const Row<W>&) { ++count; });
        std::size_t total = 0;
        for (std::size_t digit = 0; digit < 1 << DIGIT; ++digit) {
            if (total >= bounds_.back() + BATCH) bounds_.push_back(total);
            for (auto& mine : place) total += std::exchange(mine[digit], total);
        }
        sweep([to = spare_](std::size_t& next, const Row<W>& row) { to[next++] = row; });
        std::swap(rows_, spare_);
    }

    Job& job_;
    const Word tag_mask_;
    const std::size_t count_;
    const Block first_, second_;
    Row<W>*rows_ = first_.as<Row<W>>(), *spare_ = second_.as<Row<W>>();
    std::vector<std::size_t> bounds_{0};
};

}  // namespace metaplectic
