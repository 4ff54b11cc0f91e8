// The transfer sweep, which sweep.py describes: the steps of a program, on keys of any width.
#pragma once

#include <memory>

#include "retreat.hpp"

namespace metaplectic {

// A program on its way. A step that fails leaves it where it was.
class Sweep {
public:
    virtual ~Sweep() = default;
    virtual Sweep* copy(bool with_kept) const = 0;

    // Takes steps until `stop`, or until a frontier or the memory in use is past its limit.
    virtual void advance(Job& job, std::size_t stop, double entries, double memory) = 0;

    // Goes back to `stop`. With `sums`, it works out `ahead` on the way, and perhaps the flows.
    virtual void retreat(Job& job, std::size_t stop, bool sums, Flow flow) = 0;

    // The number of the entry that has these spins on its edges, or the size of the frontier.
    virtual std::size_t find(const std::int32_t* spins) const = 0;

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
        return find(spins);
    }

    const char* key(std::size_t entry) const {
        const Chunk& chunk = frontier->chunk_at(entry);
        return chunk.block.as<char>() + (entry - chunk.first) * key_size;
    }

    const Frontier& current() const { return *frontier; }
    const Frontier& completions() const { return *ahead; }

    std::shared_ptr<const Program> program;
    std::shared_ptr<const Arithmetic> arithmetic;
    std::shared_ptr<const Frontier> frontier, ahead;
    std::size_t key_size, position = 0, peak = 1, traced_bytes = 0;
    double allowance = -1;  // the bytes of earlier frontiers that may be kept, if any
    bool traced;
    Vector<Layer> layers;
    std::vector<std::size_t> history;  // the bytes held after each step
    std::vector<Flows> flows;  // from the last step back

protected:
    struct Kept {
        std::size_t position, total;  // the bytes of this one and of those before it
        std::shared_ptr<const Frontier> frontier;
    };

    std::size_t bytes(const Frontier& x) const {
        return x.size * (key_size + x.format.words * sizeof(Word)) + x.slots.size() * sizeof(Slot);
    }

    void push(std::size_t at, std::shared_ptr<const Frontier> earlier) {
        const std::size_t total = (kept_.empty() ? 0 : kept_.back().total) + bytes(*earlier);
        kept_.push_back({at, total, std::move(earlier)});
    }

    // Keeps the frontier if it is due. Past the allowance, every other one since `run_` is dropped.
    void keep(std::size_t at, const std::shared_ptr<const Frontier>& earlier) {
        if (allowance < 0 || (kept_.size() > run_ && at < kept_.back().position + stride_)) return;
        push(at, earlier);
        if (double(kept_.back().total) <= allowance || kept_.size() < run_ + 5) return;
        const std::vector<Kept> run(kept_.begin() + run_, kept_.end());
        kept_.resize(run_), stride_ *= 2;
        for (std::size_t k = 0; k < run.size(); k += 2) push(run[k].position, run[k].frontier);
    }

    std::vector<Kept> kept_;
    std::size_t run_ = 0, stride_ = 1;
};

template <class Key>
class SweepOf : public Sweep {
public:
    SweepOf(std::shared_ptr<const Program> steps, std::shared_ptr<const Arithmetic> values) {
        program = steps, arithmetic = values, key_size = sizeof(Key);
        Frontier start;
        start.format = arithmetic->first(), start.size = 1;
        traced = !start.format.words;
        const Chunk& chunk = start.chunks.emplace_back(1, sizeof(Key), start.format.words);
        *chunk.keys<Key>() = Key(0);
        std::memset(chunk.values(), 0, start.format.words * sizeof(Word));
        arithmetic->write_one(chunk.values());
        ahead = frontier = std::make_shared<Frontier>(std::move(start));
    }

    Sweep* copy(bool with_kept) const override {
        SweepOf* twin = new SweepOf(program, arithmetic);
        twin->frontier = frontier, twin->ahead = ahead, twin->position = position;
        if (with_kept) twin->kept_ = kept_, twin->allowance = allowance;
        return twin;
    }

    void advance(Job& job, std::size_t stop, double entries, double memory) override {
        if (position >= stop) return;
        Merger<Key> merger;
        Crew::work(job, worth(job), [&](Crew& crew) {
            job.poll();
            keep(position, frontier);
            frontier = after(crew, merger, position, frontier);
            ++position;
            peak = std::max(peak, frontier->size);
            history.push_back(traced_bytes + 2 * bytes(*frontier));
            return position < stop && double(frontier->size) <= entries &&
                   double(history.back()) <= memory;
        });
    }

    void retreat(Job& job, std::size_t stop, bool sums, Flow flow) override {
        if (position <= stop) return;
        if (!sums && kept_.back().position == position - 1 && stop == position - 1) return pop();
        Merger<Key> merger;
        Retreat<Key> back;
        Crew::work(job, worth(job), [&](Crew& crew) {
            job.poll();
            restore(job, crew, merger);
            if (sums)
                ahead = std::make_shared<Frontier>(back.step(crew, *program, position - 1,
                                                             *arithmetic, *kept_.back().frontier,
                                                             *frontier, *ahead, flow, flows));
            pop();
            return position > stop;
        });
    }

    std::size_t find(const std::int32_t* spins) const override {
        Key key(0);
        int bit = 0;
        for (const Slot& slot : frontier->slots) {
            if (spins[slot.edge]) key = key | Key(Word(spins[slot.edge])) << bit;
            bit += slot.bits;
        }
        const std::size_t entry = frontier->count_while<Key>([&](const Key& x) { return x < key; });
        return entry < frontier->size && frontier->key_at<Key>(entry) == key ? entry
                                                                            : frontier->size;
    }

private:
    using Shared = std::shared_ptr<const Frontier>;

    auto worth(Job& job) const {
        return [this, &job] { return job.threads(Merger<Key>::work(*frontier), Merger<Key>::SHARE); };
    }

    // The frontier that follows one by a step.
    Shared after(Crew& crew, Merger<Key>& merger, std::size_t step, const Shared& before) {
        if (is_frozen(step)) return before;
        Layer layer;
        auto next = std::make_shared<Frontier>(
            merger.step(crew, *program, step, *arithmetic, *before, traced ? &layer : nullptr));
        layer.size = next->size;
        if (traced) layers.push_back(std::move(layer)), traced_bytes += next->size * sizeof(Place);
        return next;
    }

    // Whether a vertex has one configuration, whose weight is 1, and its edges one spin each.
    bool is_frozen(std::size_t step) const {
        const Configurations& table = program->table(step);
        const Int* const edges = program->edges + program->steps[step].edges;
        return table.count == 1 &&
               arithmetic->is_one(int(program->steps[step].weights) + table.rows[table.valence]) &&
               std::none_of(edges, edges + table.valence, [&](Int x) { return program->bits(x); });
    }

    // Works the frontiers out again from the latest that is kept, until that is the previous one.
    void restore(Job& job, Crew& crew, Merger<Key>& merger) {
        Shared latest = kept_.back().frontier;
        run_ = kept_.size() - 1, stride_ = 1;
        for (std::size_t at = kept_.back().position; at + 1 < position;) {
            job.poll();
            latest = after(crew, merger, at++, latest);
            at + 1 < position ? keep(at, latest) : push(at, latest);
        }
    }

    void pop() { frontier = std::move(kept_.back().frontier), kept_.pop_back(), --position; }
};

// One bit of a key is kept free for the sentinel.
constexpr int WIDEST_KEY = 64 * 64 - 1;

inline Sweep* new_sweep(std::shared_ptr<Program> program, std::shared_ptr<Arithmetic> values) {
    if (program->width > WIDEST_KEY) return nullptr;
    if (program->width < 64) return new SweepOf<Word>(program, values);
    if (program->width < 128) return new SweepOf<DoubleWord>(program, values);
    if (program->width < 256) return new SweepOf<Wide<4>>(program, values);
    if (program->width < 512) return new SweepOf<Wide<8>>(program, values);
    return new SweepOf<Wide<64>>(program, values);
}

}  // namespace metaplectic
