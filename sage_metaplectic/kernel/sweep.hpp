// The transfer sweep, which sweep.py describes: the steps of a program, on keys of any width.
#pragma once

#include <memory>

#include "merge.hpp"

namespace metaplectic {

// A program on its way. A step that fails leaves it where it was.
class Sweep {
public:
    virtual ~Sweep() = default;
    virtual Sweep* copy() const = 0;

    // Takes steps until `stop`, or until a frontier or the memory in use is past its limit.
    virtual void advance(Job& job, std::size_t stop, double entries, double memory) = 0;

    // The number of the entry with this carry and key, or the size of the frontier.
    virtual std::size_t find(int carry, const char* key) const = 0;

    const char* key(std::size_t entry) const {
        const Chunk& chunk = frontier->chunk_at(entry);
        return chunk.block.as<char>() + (entry - chunk.first) * key_size;
    }

    const Word* value(std::size_t entry) const {
        const Chunk& chunk = frontier->chunk_at(entry);
        return chunk.values() + (entry - chunk.first) * frontier->format.words;
    }

    const Frontier& current() const { return *frontier; }

    std::shared_ptr<const Program> program;
    std::shared_ptr<const Arithmetic> arithmetic;
    std::shared_ptr<const Frontier> frontier;
    std::size_t key_size, position = 0, peak = 1, traced_bytes = 0;
    bool traced;
    Vector<Layer> layers;
    std::vector<std::size_t> history;  // the bytes held after each step
};

template <class Key>
class SweepOf : public Sweep {
public:
    SweepOf(std::shared_ptr<const Program> steps, std::shared_ptr<const Arithmetic> values) {
        program = steps, arithmetic = values, key_size = sizeof(Key);
        Frontier start;
        start.format = arithmetic->first(), start.size = 1, start.lists = {0, 1};
        traced = !start.format.words;
        const Chunk& chunk = start.chunks.emplace_back(1, sizeof(Key), start.format.words);
        *chunk.keys<Key>() = Key(0);
        std::memset(chunk.values(), 0, start.format.words * sizeof(Word));
        arithmetic->write_one(chunk.values());
        frontier = std::make_shared<Frontier>(std::move(start));
    }

    Sweep* copy() const override {
        Sweep* twin = new SweepOf(program, arithmetic);
        twin->frontier = frontier, twin->position = position;
        return twin;
    }

    void advance(Job& job, std::size_t stop, double entries, double memory) override {
        if (position >= stop) return;
        Merger<Key> merger;
        auto worth = [&] { return job.threads(merger.work(*frontier), merger.SHARE); };
        Crew::work(job, worth, [&](Crew& crew) {
            job.poll();
            step(crew, merger);
            return position < stop && double(frontier->size) <= entries &&
                   double(history.back()) <= memory;
        });
    }

    std::size_t find(int carry, const char* bytes) const override {
        Key key;
        std::memcpy(&key, bytes, sizeof key);
        if (std::size_t(carry) + 1 >= frontier->lists.size()) return frontier->size;
        const std::size_t entry = frontier->lower_bound(carry, key);
        const bool found =
            entry < frontier->start(carry + 1) && frontier->key_at<Key>(entry) == key;
        return found ? entry : frontier->size;
    }

private:
    void step(Crew& crew, Merger<Key>& merger) {
        const Instruction& instruction = program->steps[position];
        if (!changes_nothing(instruction)) {
            Layer layer;
            auto next = std::make_shared<Frontier>(merger.step(
                crew, *program, instruction, *arithmetic, *frontier, traced ? &layer : nullptr));
            layer.size = next->size;
            if (traced) layers.push_back(std::move(layer));
            if (traced) traced_bytes += next->size * sizeof(Place);
            frontier = next;
        }
        ++position;
        peak = std::max(peak, frontier->size);
        const std::size_t entry = sizeof(Key) + frontier->format.words * sizeof(Word);
        history.push_back(traced_bytes + 2 * frontier->size * entry);
    }

    bool changes_nothing(const Instruction& instruction) const {
        const Transitions& table = program->tables[instruction.table];
        return table.count == 1 && !table.pops && !table.pushes && table.carries == 1 &&
               frontier->lists.size() == 2 &&
               arithmetic->is_one(int(instruction.weights) + table.moves->weight);
    }
};

// One bit of a key is kept free for the sentinel.
constexpr int WIDEST_KEY = 64 * 64 - 1;

inline Sweep* new_sweep(std::shared_ptr<Program> program, std::shared_ptr<Arithmetic> values,
                        int bits) {
    if (bits < 64) return new SweepOf<Word>(program, values);
    if (bits < 128) return new SweepOf<DoubleWord>(program, values);
    if (bits < 512) return new SweepOf<Wide<8>>(program, values);
    return new SweepOf<Wide<64>>(program, values);
}

}  // namespace metaplectic
