// Packed polynomials, and the Writer that builds them.
//
// A polynomial is a list of rows with distinct keys. A row is a key (layout.hpp) followed by the
// address of a run: the integer coefficients of consecutive powers of v, with no zero at either
// end. Rows and runs are written once and never change.
#pragma once

#include <climits>
#include <cstring>
#include <vector>

#include "job.hpp"
#include "layout.hpp"

namespace metaplectic {

// Runs are dense, so the powers of v in one polynomial must be close together.
constexpr Int MAX_V_SPAN = 1 << 14;
constexpr Int MAX_V_EXPONENT = 1 << 28;

// The rule g(a) g(-a) = sign^a v of the Gauss sums of degree n, and their place among the columns.
struct Relation {
    Int n = 1, rank = 0, sign = 1;

    bool gives_minus_v(Int a) const { return sign < 0 && a % 2; }
    Int column(Int a) const { return rank - 1 + std::min(a, n - a); }
    Int half() const { return n % 2 ? -1 : column(n / 2); }  // the column of g(n/2), or -1
};

// A run is one word for the lowest power of v and the length, and then the coefficients.
struct Run {
    const Word* header;

    explicit Run(Word address) : header(reinterpret_cast<const Word*>(address)) {}
    int low() const { return std::int32_t(*header >> 32); }
    int length() const { return std::int32_t(*header); }
    const Word* coefficients() const { return header + 1; }
    void prefetch() const { __builtin_prefetch(header), __builtin_prefetch(header + 7); }
};

template <int W>
struct Row {
    Word key[W];
    Word run;
};

// Consecutive rows in memory, and the unit of parallel work.
struct Segment {
    const Word* rows;
    std::size_t count;
};

// The exponents of v are at least low and less than high.
struct Window {
    int low = INT_MAX, high = INT_MIN;

    void include(int from, int to) { low = std::min(low, from), high = std::max(high, to); }
    int length() const { return high - low; }
    void check() const {
        checked(checked(high, MAX_V_EXPONENT) - checked(low, MAX_V_EXPONENT), MAX_V_SPAN);
    }
};

struct Polynomial {
    Layout layout;
    std::vector<Segment> segments;
    std::vector<Block> blocks;
    std::size_t rows = 0;
    Window window;

    template <class Visit>
    void each_row(const Segment& segment, Visit visit) const {
        const std::size_t stride = layout.words + 1;
        const Word* const end = segment.rows + segment.count * stride;
        for (const Word* row = segment.rows; row != end; row += stride) visit(row);
    }

    void append(const std::vector<Segment>& more) {
        for (const Segment& segment : more) segments.push_back(segment), rows += segment.count;
    }

    Run run(const Word* row) const { return Run(row[layout.words]); }
};

// Coefficients wrap silently, so each operation bounds them afterwards: `magnitudes` is the
// bitwise or of magnitude(c) over its input, and no output is a sum of more than `summands`.
inline Word magnitude(Word coefficient) { return coefficient ^ Word(Int(coefficient) >> 63); }

inline void check_coefficients(Word magnitudes, double summands) {
    if ((double(magnitudes) + 1) * summands >= 0x1p62) throw Overflow();
}

// Appends rows on behalf of one thread.
class alignas(64) Writer {
public:
    // Room for the coefficients of the next row.
    Word* open(int length) {
        if (runs_.end - runs_.next <= length) runs_.refill(length + 1, blocks_);
        return runs_.next + 1;
    }

    // Trims what was written to open(length), and adds the row unless it is zero.
    void close(const Word* key, int words, int low, int length) {
        Word* first = runs_.next + 1;
        Word* last = first + length;
        while (last != first && !last[-1]) --last;
        if (last == first) return;
        while (!*first) ++first, ++low;
        length = int(last - first);
        first[-1] = Word(std::uint32_t(low)) << 32 | Word(length);
        runs_.next = last;
        window_.include(low, low + length);
        if (rows_.end - rows_.next <= words) {
            end_segment(words);
            rows_.refill(words + 1, blocks_);
            segment_start_ = rows_.next;
        }
        Word* const row = rows_.next;
        for (int w = 0; w < words; ++w) row[w] = key[w];
        row[words] = reinterpret_cast<Word>(first - 1);
        rows_.next = row + words + 1;
    }

    void append(const Word* key, int words, int low, int length, const Word* coefficients) {
        std::copy_n(coefficients, length, open(length));
        close(key, words, low, length);
    }

    // The rows written since the last call.
    std::vector<Segment> take_segments(int words) {
        end_segment(words);
        return std::exchange(segments_, {});
    }

    // Hands all memory, and any rows not yet taken, to `result`.
    void deliver(Polynomial& result) {
        result.append(take_segments(result.layout.words));
        for (Block& block : blocks_) result.blocks.push_back(std::move(block));
        result.window.include(window_.low, window_.high);
    }

private:
    // Blocks grow geometrically, so that a small polynomial stays small.
    struct Arena {
        Word *next = nullptr, *end = nullptr;
        std::size_t size = 8;

        void refill(std::size_t needed, std::vector<Block>& blocks) {
            size = std::max(needed, std::min<std::size_t>(size * (size < 512 ? 4 : 2), 1 << 18));
            next = blocks.emplace_back(size * sizeof(Word)).as<Word>();
            end = next + size;
        }
    };

    void end_segment(int words) {
        if (rows_.next != segment_start_)
            segments_.push_back(
                {segment_start_, std::size_t(rows_.next - segment_start_) / (words + 1)});
        segment_start_ = rows_.next;
    }

    Arena rows_, runs_;
    Word* segment_start_ = nullptr;
    std::vector<Segment> segments_;
    std::vector<Block> blocks_;
    Window window_;
};

// The polynomial whose rows are those that write(task, writer) writes, in the order of the tasks.
template <class Write>
Polynomial produce(Job& job, const Layout& layout, std::size_t tasks, int threads, Write write) {
    Polynomial result;
    result.layout = layout;
    std::vector<Writer> writers(threads);
    std::vector<std::vector<Segment>> written(tasks);
    job.parallel(tasks, threads, [&](std::size_t task, int thread) {
        write(task, writers[thread]);
        written[task] = writers[thread].take_segments(layout.words);
    });
    for (const auto& segments : written) result.append(segments);
    for (Writer& writer : writers) writer.deliver(result);
    return result;
}

}  // namespace metaplectic
