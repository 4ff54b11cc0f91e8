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

// The moves of a vertex, sorted by what they need, and the bits of the edges that it closes.
struct DenseStep {
    std::vector<DenseMove> moves;
    Word closed = 0;
};

// Writes a routine. A row that is no longer needed is used again at once, while it is in the cache,
// and a sum of one term with the weight 1 shares its row.
class RoutineWriter {
public:
    explicit RoutineWriter(Routine& routine) : routine_(routine) {}

    void read(Word key) { entries_.push_back({key, new_row()}); }

    // Takes a step over each group of words that differ only on the edges that it closes.
    void apply(const DenseStep& step) {
        const Word closed = step.closed;
        auto before = [closed](Entry a, Entry b) { return (a.key | closed) < (b.key | closed); };
        std::sort(entries_.begin(), entries_.end(), before);
        const Entries old = std::exchange(entries_, {});
        for (auto begin = old.begin(), end = begin; begin != old.end(); begin = end) {
            while (end != old.end() && !before(*begin, *end)) ++end;
            add(step, begin, end);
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

    // Writes the sums of one step for a group of entries, and appends their entries.
    void add(const DenseStep& step, Entries::const_iterator begin, Entries::const_iterator end) {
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
        for (auto term = terms_.begin(), last = term; term != terms_.end(); term = last) {
            while (last != terms_.end() && last->writes == term->writes) ++last;
            const bool shares = last - term == 1 && term->move->is_one;
            const int row = shares ? (++uses_[term->row], term->row) : new_row();
            entries_.push_back({(begin->key & ~step.closed) | term->writes, row});
            if (shares) continue;
            routine_.sums.push_back({row * LANES, int(last - term)});
            for (; term != last; ++term)
                routine_.terms.push_back({term->row * LANES, term->move->weight});
        }
        for (; begin != end; ++begin)
            if (!--uses_[begin->row]) unused_.push_back(begin->row);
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
