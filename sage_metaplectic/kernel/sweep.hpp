// The transfer sweep, which sweep.py describes: the steps of a program, on keys of any width.
#pragma once

#include <map>
#include <memory>

#include "retreat.hpp"

namespace metaplectic {

// A program on its way. A step that fails leaves it where it was.
class Sweep {
public:
    using Shared = std::shared_ptr<const Frontier>;

    // A frontier, and the sums ahead of its entries.
    struct Stop {
        Shared frontier, ahead;
    };

    virtual ~Sweep() = default;

    // A sweep that goes back from here by itself.
    virtual Sweep* copy() const = 0;

    // Takes steps until the end, or until a frontier or the memory in use is past its limit.
    virtual void advance(Job& job, double entries, double memory) = 0;

    // Goes back by one step.
    virtual void retreat(Job& job) = 0;

    // Goes back to a position, and adds it to the `stops`. Appends the `flows`, unless null.
    virtual void pull_back(Job& job, std::size_t stop, std::vector<Flows>* flows) = 0;

    // The number of the entry that has these spins on its edges, or the size of the frontier.
    virtual std::size_t find(const Frontier& among, const std::int32_t* spins) const = 0;

    // The number of the entry from which a row of the next step leads to these spins, or the size.
    // The row's spins are written to those of its edges that no later step names.
    std::size_t source(std::size_t k, std::int32_t* spins) const {
        const Configurations& table = program->table(position);
        const Int start = program->steps[position].edges;
        for (int column = 0; column < table.valence; ++column) {
            std::int32_t& spin = spins[program->edges[start + column]];
            if (program->fates[start + column].due == Program::NEVER) spin = table.row(k)[column];
            if (spin != table.row(k)[column]) return frontier->size;
        }
        return find(*frontier, spins);
    }

    const Program* program;
    const Arithmetic* arithmetic;
    Shared frontier;
    std::size_t key_size, position = 0, peak = 1;
    double allowance = -1;  // the bytes of earlier frontiers that may be kept, if any
    Vector<Layer> layers;
    std::vector<std::size_t> history;  // the bytes held after each step
    std::map<std::size_t, Stop> stops;
};

template <class Key>
class SweepOf : public Sweep {
public:
    SweepOf(const Program* steps, const Arithmetic* values) {
        program = steps, arithmetic = values, key_size = sizeof(Key);
        const std::vector<Word>& one = arithmetic->one;
        Frontier start;
        start.format.words = arithmetic->degree * int(one.size()), start.size = 1;
        const Chunk& chunk = start.chunks.emplace_back(1, sizeof(Key), start.format.words);
        std::memset(chunk.keys<char>(), 0, sizeof(Key) + start.format.words * sizeof(Word));
        std::copy(one.begin(), one.end(), chunk.values());
        ahead_ = frontier = std::make_shared<Frontier>(std::move(start));
    }

    Sweep* copy() const override {
        SweepOf* twin = new SweepOf(program, arithmetic);
        twin->frontier = frontier, twin->position = position, twin->kept_ = kept_;
        return twin;
    }

    void advance(Job& job, double entries, double memory) override {
        Merger<Key> merger;
        while (position < program->length) {
            keep(position, frontier);
            frontier = after(job, merger, position, frontier);
            ++position;
            peak = std::max(peak, frontier->size);
            history.push_back(traced_bytes_ + 2 * bytes(*frontier));
            if (double(frontier->size) > entries || double(history.back()) > memory) return;
        }
    }

    void retreat(Job& job) override { restore(job), pop(); }

    void pull_back(Job& job, std::size_t stop, std::vector<Flows>* flows) override {
        for (Retreat<Key> back; position > stop; pop()) {
            restore(job);
            ahead_ = std::make_shared<Frontier>(back.step(job, *program, position - 1, *arithmetic,
                                                          *kept_.back().frontier, *frontier,
                                                          *ahead_, flows));
        }
        stops[stop] = {frontier, ahead_};
    }

    std::size_t find(const Frontier& among, const std::int32_t* spins) const override {
        Key key(0);
        int bit = 0;
        for (const Slot& slot : among.slots) {
            if (spins[slot.edge]) key = key | Key(Word(spins[slot.edge])) << bit;
            bit += slot.bits;
        }
        const std::size_t entry = among.count_while<Key>([&](const Key& x) { return x < key; });
        return entry < among.size && among.key_at<Key>(entry) == key ? entry : among.size;
    }

private:
    struct Kept {
        std::size_t position, total;  // the bytes of this one and of those before it
        Shared frontier;
    };

    static std::size_t bytes(const Frontier& x) {
        return x.size * (sizeof(Key) + 8 * x.format.words) + x.slots.size() * sizeof(Slot);
    }

    // The frontier that follows one by a step. A sweep of keys alone keeps its trace.
    Shared after(Job& job, Merger<Key>& merger, std::size_t step, const Shared& before) {
        job.poll();
        if (is_frozen(step)) return before;
        Layer layer;
        auto next = std::make_shared<Frontier>(
            merger.step(job, *program, step, *arithmetic, *before, layer));
        if (!next->format.words)
            layers.push_back(std::move(layer)), traced_bytes_ += next->size * sizeof(Place);
        return next;
    }

    // Whether a vertex has one configuration, whose weight is 1, and its edges one spin each.
    bool is_frozen(std::size_t step) const {
        const Configurations& table = program->table(step);
        const Int* const edges = program->edges + program->steps[step].edges;
        return table.count == 1 && arithmetic->is_one(program->weight(step, 0)) &&
               std::none_of(edges, edges + table.valence, [&](Int x) { return program->bits(x); });
    }

    void push(std::size_t at, Shared earlier) {
        const std::size_t total = (kept_.empty() ? 0 : kept_.back().total) + bytes(*earlier);
        kept_.push_back({at, total, std::move(earlier)});
    }

    void pop() { frontier = std::move(kept_.back().frontier), kept_.pop_back(), --position; }

    // Keeps the frontier if it is due. Past the allowance, every other one since `run_` is dropped.
    void keep(std::size_t at, const Shared& earlier) {
        if (allowance < 0 || (kept_.size() > run_ && at < kept_.back().position + stride_)) return;
        push(at, earlier);
        if (double(kept_.back().total) <= allowance || kept_.size() < run_ + 5) return;
        const std::vector<Kept> run(kept_.begin() + run_, kept_.end());
        kept_.resize(run_), stride_ *= 2;
        for (std::size_t k = 0; k < run.size(); k += 2) push(run[k].position, run[k].frontier);
    }

    // Works the frontiers out again from the latest that is kept, until that is the previous one.
    void restore(Job& job) {
        Merger<Key> merger;
        Shared latest = kept_.back().frontier;
        run_ = kept_.size() - 1, stride_ = 1;
        for (std::size_t at = kept_.back().position; at + 1 < position;) {
            latest = after(job, merger, at++, latest);
            at + 1 < position ? keep(at, latest) : push(at, latest);
        }
    }

    Shared ahead_;
    std::vector<Kept> kept_;
    std::size_t run_ = 0, stride_ = 1, traced_bytes_ = 0;
};

// Returns null if the keys are too wide. One bit of a key is kept free for the sentinel.
inline Sweep* new_sweep(const Program* program, const Arithmetic* values) {
    if (program->width < 64) return new SweepOf<Word>(program, values);
    if (program->width < 128) return new SweepOf<DoubleWord>(program, values);
    if (program->width < 256) return new SweepOf<std::bitset<256>>(program, values);
    if (program->width < 512) return new SweepOf<std::bitset<512>>(program, values);
    if (program->width < 4096) return new SweepOf<std::bitset<4096>>(program, values);
    return nullptr;
}

}  // namespace metaplectic
