// What some vertices do to the spins that they touch, written out once as a code for all tiles.
#pragma once

#include "sectors.hpp"
#include "tiles.hpp"

namespace metaplectic {

// A configuration of a vertex: the spins that it needs and those that it writes, as parts of a key.
struct DenseMove {
    Word needs, writes;
    int weight;
    bool is_one;
};

// The moves of a vertex, sorted by what they need, and the bits of its edges.
struct DenseStep {
    std::vector<DenseMove> moves;
    Word closed = 0, opened = 0;
};

// Writes a routine. A row that is no longer needed is used again at once, while it is in the cache,
// and a sum of one term with the weight 1 shares its row.
class RoutineWriter {
public:
    explicit RoutineWriter(Routine& routine) : routine_(routine) {}

    void read(Word key) { entries_.push_back({key, new_row()}); }

    // Takes a few steps at a time over the rows that these mix, so that they stay in the L1 cache.
    void apply(const std::vector<DenseStep>& steps) {
        for (auto first = steps.begin(), last = first; first != steps.end(); first = last) {
            Word mixed = 0, opened = 0;
            for (; last != steps.end(); ++last) {
                const int bits = __builtin_popcountll((mixed | last->closed) & ~opened);
                if (last != first && bits > MIXED) break;
                mixed |= last->closed, opened |= last->opened;
            }
            Entries after, part, next;
            by_groups(entries_, mixed, [&](auto begin, auto end) {
                part.assign(begin, end);
                for (auto step = first; step != last; ++step, part.swap(next), next.clear())
                    by_groups(part, step->closed, [&](auto a, auto b) { add(*step, a, b, next); });
                after.insert(after.end(), part.begin(), part.end());
            });
            entries_.swap(after);
        }
    }

    // Says where the words with some keys go.
    void write(const std::map<Word, Word>& places) {
        std::map<Word, int> rows;
        for (const auto [key, row] : entries_) rows[key] = row * LANES;
        for (const auto [key, place] : places)
            routine_.results.push_back({place, rows.count(key) ? rows[key] : -1});
    }

private:
    struct Entry {
        Word key;
        int row;
    };
    using Entries = std::vector<Entry>;
    struct Term {
        Word writes;
        int row;
        const DenseMove* move;
    };
    static constexpr int MIXED = 6;  // bits

    // Calls visit(begin, end) for each group of entries whose keys differ only in some bits.
    template <class Visit>
    static void by_groups(Entries& entries, Word bits, Visit visit) {
        auto before = [bits](Entry a, Entry b) { return (a.key | bits) < (b.key | bits); };
        std::sort(entries.begin(), entries.end(), before);
        for (auto begin = entries.begin(), end = begin; begin != entries.end(); begin = end) {
            while (end != entries.end() && !before(*begin, *end)) ++end;
            visit(begin, end);
        }
    }

    // Writes the sums of one step for a group of entries, and appends their entries to `after`.
    void add(const DenseStep& step, Entries::iterator begin, Entries::iterator end,
             Entries& after) {
        terms_.clear();
        for (auto entry = begin; entry != end; ++entry) {
            const Word needs = entry->key & step.closed;
            auto move = std::partition_point(step.moves.begin(), step.moves.end(),
                                             [&](auto& x) { return x.needs < needs; });
            for (; move != step.moves.end() && move->needs == needs; ++move)
                terms_.push_back({move->writes, entry->row, &*move});
        }
        std::sort(terms_.begin(), terms_.end(), [](const Term& a, const Term& b) {
            return std::pair(a.writes, a.row) < std::pair(b.writes, b.row);
        });
        std::vector<int>& code = routine_.code;
        std::size_t leader = code.size();
        for (auto term = terms_.begin(), last = term; term != terms_.end(); term = last) {
            while (last != terms_.end() && last->writes == term->writes) ++last;
            const bool shares = last - term == 1 && term->move->is_one;
            const int row = shares ? (++uses_[term->row], term->row) : new_row();
            after.push_back({(begin->key & ~step.closed) | term->writes, row});
            if (shares) continue;
            if (leader < code.size() && joins(&code[leader], term, last)) ++code[leader + 2];
            else leader = code.size();
            code.insert(code.end(), {row * LANES, int(last - term), 1});
            for (; term != last; ++term)
                code.push_back(term->row * LANES), code.push_back(term->move->weight);
        }
        for (; begin != end; ++begin)
            if (!--uses_[begin->row]) unused_.push_back(begin->row);
    }

    // Whether a sum can join the batch of another. Nine sums of nine terms make batches of three.
    template <class Terms>
    static bool joins(const int* leader, Terms term, Terms last) {
        const Sum sum(leader);
        if (leader[1] != last - term || sum.batch == (leader[1] % 3 ? 2 : 3)) return false;
        for (const int* other = sum.terms; term != last; ++term, other += 2)
            if (term->row * LANES != other[0]) return false;
        return true;
    }

    int new_row() {
        if (unused_.empty()) unused_.push_back(routine_.rows++), uses_.push_back(0);
        const int row = unused_.back();
        return unused_.pop_back(), ++uses_[row], row;
    }

    Routine& routine_;
    Entries entries_;
    std::vector<Term> terms_;
    std::vector<int> uses_, unused_;
};

}  // namespace metaplectic
