// A program of programs.py, and what each of its steps does to the keys of a frontier.
//
// A key holds the spins of the open edges in the order in which they are needed, the soonest in
// the highest bits, and the record below them all. So a step finds the spins that it takes at the
// top, and the entries that have them are consecutive. It removes these bits and inserts constant
// ones, which keeps such a run sorted.
#pragma once

#include "frontier.hpp"

namespace metaplectic {

struct Configurations {
    const std::int32_t* rows;
    std::size_t count;
    int valence;
    const std::int32_t* row(std::size_t k) const { return rows + k * (valence + 1); }
};

struct Instruction {
    Int table, weights, edges;
};

class Program {
public:
    static constexpr Int NEVER = -1;

    // Where a step puts the spin of one of its edges: when that is due next, and in the record.
    struct Fate {
        Int due = NEVER, copy = NEVER;
    };

    std::vector<Configurations> tables;
    const Instruction* steps;
    const Int *edges, *sizes;
    std::size_t length;
    Vector<Fate> fates;  // one for each of `edges`
    int width = 0;  // the most bits of a key

    const Configurations& table(std::size_t step) const { return tables[steps[step].table]; }
    int weight(std::size_t step, std::size_t row) const {
        return int(steps[step].weights) + table(step).row(row)[table(step).valence];
    }
    int bits(Int edge) const { return sizes[edge] > 1 ? bit_width(Word(sizes[edge] - 1)) : 0; }

    // Finds the fates and the width. The record is due after the last step.
    void prepare(std::size_t ends, std::size_t edge_count, const std::vector<Int>& recorded) {
        fates.resize(ends);
        Vector<Int> due(edge_count, NEVER), first(edge_count), growth(length + 1);
        for (std::size_t step = length; step--;)
            for (Int at = steps[step].edges, end = at + table(step).valence; at < end; ++at) {
                const Int edge = edges[at];
                fates[at].due = std::exchange(due[edge], Int(step));
                first[edge] = at;
                if (fates[at].due != NEVER)
                    growth[step] += bits(edge), growth[fates[at].due] -= bits(edge);
            }
        for (std::size_t k = 0; k < recorded.size(); ++k) {
            fates[first[recorded[k]]].copy = Int(length + recorded.size() - k);
            growth[due[recorded[k]]] += bits(recorded[k]);
        }
        Int now = 0;
        for (Int change : growth) width = std::max(width, int(now += change));
    }
};

// The entries to which one row of a table applies, and what it writes into their keys.
template <class Key>
struct Stream {
    std::size_t begin, end;
    Key popped, addend;
    int weight, row;
};

// One step on one frontier: its streams, and the keys that they lead to.
template <class Key>
class Passage {
public:
    std::vector<Slot> slots;  // those after the step
    Vector<Stream<Key>> streams;  // in the order of their addends
    std::vector<int> weights;  // those of the streams
    Key head;  // the new bits that lie above all the old ones

    void plan(const Program& program, std::size_t step, const Frontier& from) {
        from_ = &from;
        arrange(program, step);
        const Configurations& table = program.table(step);
        streams.clear(), weights.clear();
        std::size_t begin = 0, end = 0;
        Key latest = ~Key(0);
        for (std::size_t k = 0; k < table.count; ++k) {
            const std::int32_t* row = table.row(k);
            const Key popped = gather(row, taken_);
            if (!(popped == latest)) {
                const Key last = (latest = popped) | rest_;
                begin = from.count_while<Key>([&](const Key& key) { return key < popped; });
                end = from.count_while<Key>([&](const Key& key) { return !(last < key); });
            }
            if (begin == end) continue;
            weights.push_back(program.weight(step, k));
            streams.push_back({begin, end, popped, gather(row, given_), weights.back(), int(k)});
        }
        std::sort(streams.begin(), streams.end(), [](const auto& a, const auto& b) {
            return a.addend == b.addend ? a.row < b.row : a.addend < b.addend;
        });
    }

    Key image(const Stream<Key>& stream, const Key& key) const {
        Key result = stream.addend;
        for (const Stretch& x : stretches_) result = result | (key & x.mask) << x.shift;
        return result;
    }

    // The first entry of a stream that leads to `cut` or beyond.
    std::size_t find(const Stream<Key>& stream, const Key& cut) const {
        const Key last = stream.popped | rest_;
        return from_->count_while<Key>([&](const Key& key) {
            return key < stream.popped || (!(last < key) && image(stream, key) < cut);
        });
    }

    // Writes the keys that a stream leads to, and returns their end.
    Key* images(const Stream<Key>& stream, Key* out) const {
        const Key still = stretches_[0].mask, moved = stretches_[1].mask, addend = stream.addend;
        const int shift = stretches_[1].shift;
        from_->each_piece(stream.begin, stream.end, [&](const Chunk& chunk, auto at, auto count) {
            const Key* keys = chunk.keys<Key>() + at;
            Key* const to = out;
            for (std::size_t k = 0; k < count; ++k)
                to[k] = (keys[k] & moved) << shift | (keys[k] & still) | addend;
            for (std::size_t s = 2; s < stretches_.size(); ++s) {
                const Stretch x = stretches_[s];
                for (std::size_t k = 0; k < count; ++k)
                    to[k] = to[k] | (keys[k] & x.mask) << x.shift;
            }
            out += count;
        });
        return out;
    }

private:
    // Old bits that move up together.
    struct Stretch {
        Key mask;
        int shift;
    };

    // A column of the table, and the bit at which a key has it.
    struct Column {
        int number, bit;
    };

    static Key gather(const std::int32_t* row, const std::vector<Column>& columns) {
        Key key(0);
        for (const Column& x : columns) key = key | Key(Word(row[x.number])) << x.bit;
        return key;
    }

    // Merges the new slots into those that stay, from the lowest bits up.
    void arrange(const Program& program, std::size_t step) {
        const Int start = program.steps[step].edges;
        fresh_.clear();
        for (int k = 0; k < program.table(step).valence; ++k) {
            const Int edge = program.edges[start + k];
            const auto [due, copy] = program.fates[start + k];
            for (Int when : {due, copy})
                if (when != Program::NEVER && program.bits(edge))
                    fresh_.push_back({edge, when, program.bits(edge), k});
        }
        std::sort(fresh_.begin(), fresh_.end(), [](const Slot& a, const Slot& b) {
            return a.due == b.due ? a.column < b.column : a.due > b.due;
        });
        slots.clear(), taken_.clear(), given_.clear();
        stretches_.assign(1, {Key(0), 0});
        auto old = from_->slots.begin();
        int bit = 0, shift = 0, top = 0;
        auto keep_from = [&](Int due) {
            const int low = bit;
            for (; old != from_->slots.end() && old->due >= due; bit += old++->bits)
                slots.push_back(*old);
            if (bit == low) return;
            const Stretch stretch{low_bits<Key>(bit - low) << low, shift};
            shift ? stretches_.push_back(stretch) : void(stretches_[0] = stretch);
            top = bit + shift;
        };
        for (const Slot& slot : fresh_) {
            keep_from(slot.due);
            slots.push_back(slot), given_.push_back({slot.column, bit + shift});
            shift += slot.bits;
        }
        keep_from(Int(step) + 1);
        if (stretches_.size() < 2) stretches_.push_back({Key(0), 0});
        rest_ = low_bits<Key>(bit), head = ~low_bits<Key>(top);
        const Int* const edges = program.edges + start;
        for (; old != from_->slots.end(); bit += old++->bits) {
            const Int* edge = std::find(edges, edges + program.table(step).valence, old->edge);
            taken_.push_back({int(edge - edges), bit});
        }
    }

    const Frontier* from_;
    Key rest_;  // the old bits that stay
    std::vector<Stretch> stretches_;  // at least two, of which the first does not move
    std::vector<Column> taken_, given_;
    std::vector<Slot> fresh_;
};

}  // namespace metaplectic
