// The transfer sweep. Each move maps a sorted run of the frontier to a sorted run, so a step is a
// merge. The merge sees only keys, and notes the place of each in the result; the values follow.
#pragma once

#include <memory>
#include <numeric>
#include <optional>

#include "crew.hpp"
#include "trace.hpp"

namespace metaplectic {

// These three mirror the classes of sweep.py.
struct Move {
    std::int32_t spins[4], weight;
    int carry() const { return spins[0]; }
    int popped() const { return spins[1]; }
    int next() const { return spins[2]; }
    int pushed() const { return spins[3]; }
};

struct Transitions {
    const Move* moves;  // in the order of their next carries
    std::size_t count;
    int pops, pushes, carries;
};

struct Instruction {
    Int table, weights, recorded, shift;
};

struct Program {
    std::vector<Transitions> tables;
    const Instruction* steps;
    int record;
};

// One step of a sweep. It keeps its buffers for the next.
template <class Key>
class Merger {
public:
    // A thread is worth its while for this much work.
    static constexpr double SHARE = 1 << 10;

    static double work(const Frontier& frontier) {
        return double(frontier.size) * (1 + frontier.format.words / 4);
    }

    // Fills `layer` too, unless that is null.
    Frontier step(Crew& crew, const Program& program, const Instruction& instruction,
                  const Arithmetic& arithmetic, const Frontier& from, Layer* layer) {
        const Transitions& table = program.tables[instruction.table];
        const int rest = program.record + from.queue - table.pops;
        from_ = &from, pushes_ = table.pushes, rest_ = rest;
        record_mask_ = low_bits<Key>(program.record);
        queue_mask_ = low_bits<Key>(rest) & ~record_mask_;
        const std::size_t summands = plan(table, instruction, program.record);

        Frontier to;
        to.queue = from.queue - table.pops + table.pushes;
        to.format = arithmetic.next(from, weights_, summands);
        if (scratch_.size() < std::size_t(crew.size())) scratch_.resize(crew.size());
        crew.parallel(tasks_.size(), work(from) >= SHARE, [&](std::size_t task, int thread) {
            merge(tasks_[task], scratch_[thread], arithmetic, to.format, layer);
        });

        to.lists.assign(table.carries + 1, 0);
        to.chunks.reserve(tasks_.size());
        if (layer) layer->links.reserve(streams_.size());
        for (Task& task : tasks_) {
            if (layer) link(task, to.size, *layer);
            task.chunk->first = to.size;
            to.size += task.chunk->count;
            to.chunks.push_back(std::move(*task.chunk));
            ++to.lists[task.next + 1];
        }
        std::partial_sum(to.lists.begin(), to.lists.end(), to.lists.begin());
        return to;
    }

private:
    // A task takes about this many entries from each move, so that it works in the cache.
    static constexpr std::size_t GRAIN = 1 << 11;

    // The entries to which one move applies, and what it writes into their keys.
    struct Stream {
        std::size_t begin, end;
        Key addend;
        const Move* move;
        int weight;
    };

    struct Task {
        int next;
        std::size_t begin, end;  // of its streams
        std::optional<Chunk> chunk = {};
        std::optional<Block> places = {};  // for the trace
    };

    struct alignas(64) Scratch {
        Vector<Key> keys, merged;
        Vector<Place> places, identity;
        std::vector<std::size_t> heads;
    };

    // Lists the tasks, and returns the most moves that share a next carry.
    std::size_t plan(const Transitions& table, const Instruction& instruction, int record) {
        streams_.clear(), tasks_.clear(), weights_.clear();
        std::size_t summands = 1;
        for (const Move *move = table.moves, *end = move + table.count; move != end;) {
            const int next = move->next();
            const std::size_t first = streams_.size();
            std::size_t total = 0;
            for (; move != end && move->next() == next; ++move) {
                if (from_->lists[move->carry()] == from_->lists[move->carry() + 1]) continue;
                const std::size_t begin = find(*move, Key(0));
                const std::size_t stop = from_->lower_bound(move->carry(), Key(move->popped() + 1) << rest_);
                if (begin == stop) continue;
                Key addend = Key(move->pushed()) << record;
                if (instruction.recorded >= 0)
                    addend = addend | Key(move->spins[instruction.recorded]) << int(instruction.shift);
                weights_.push_back(int(instruction.weights) + move->weight);
                streams_.push_back({begin, stop, addend, move, weights_.back()});
                total += stop - begin;
            }
            summands = std::max(summands, streams_.size() - first);
            if (total > 2 * GRAIN)
                divide(next, first);
            else if (total)
                tasks_.push_back({next, first, streams_.size()});
        }
        return summands;
    }

    std::size_t find(const Move& move, const Key& rest) const {
        return from_->lower_bound(move.carry(), Key(move.popped()) << rest_ | rest);
    }

    // Cuts the streams from `first` on into tasks, at the same queues in all of them.
    void divide(int next, std::size_t first) {
        std::vector<Stream> whole(streams_.begin() + first, streams_.end());
        streams_.resize(first);
        std::vector<Key> cuts;
        for (const Stream& stream : whole)
            for (std::size_t k = stream.begin + GRAIN / 2; k < stream.end; k += GRAIN)
                cuts.push_back(from_->template key_at<Key>(k) & queue_mask_);
        std::sort(cuts.begin(), cuts.end());
        const std::size_t stride = std::clamp<std::size_t>(whole.size(), 2, 4);
        for (std::size_t cut = stride / 2; cut < cuts.size() + stride; cut += stride) {
            first = streams_.size();
            for (Stream& stream : whole) {
                Stream piece = stream;
                if (cut < cuts.size()) piece.end = find(*stream.move, cuts[cut]);
                if (piece.begin < piece.end) streams_.push_back(piece);
                stream.begin = piece.end;
            }
            if (first < streams_.size()) tasks_.push_back({next, first, streams_.size()});
        }
    }

    // Writes the keys that a stream leads to, and returns their end.
    Key* shift(const Stream& stream, Key* out) const {
        const Key queue = queue_mask_, record = record_mask_, addend = stream.addend;
        const int pushes = pushes_;
        from_->each_piece(stream.begin, stream.end, [&](const Chunk& chunk, auto at, auto count) {
            const Key* keys = chunk.keys<Key>() + at;
            Key* const to = out;
            for (std::size_t k = 0; k < count; ++k)
                to[k] = (keys[k] & queue) << pushes | (keys[k] & record) | addend;
            out += count;
        });
        return out;
    }

    template <class T>
    static T* room(Vector<T>& buffer, std::size_t count) {
        if (buffer.size() < count) buffer = {}, buffer.resize(count + count / 4);
        return buffer.data();
    }

    void merge(Task& task, Scratch& scratch, const Arithmetic& arithmetic, const Format& format,
               bool traced) const {
        const Stream *const first = &streams_[task.begin], *const last = first + (task.end - task.begin);
        std::size_t total = 0;
        for (const Stream* stream = first; stream != last; ++stream)
            total += stream->end - stream->begin + 1;
        checked(Int(total), INT32_MAX);
        Place* places;
        if (last == first + 1) {
            shift(*first, task.chunk.emplace(total - 1, sizeof(Key), format.words).template keys<Key>());
            for (std::size_t k = scratch.identity.size(); format.words && k < total; ++k)
                scratch.identity.push_back(Place(k));
            places = scratch.identity.data();
        } else {
            Key *const keys = room(scratch.keys, total), *const merged = room(scratch.merged, total);
            places = traced ? task.places.emplace(total * sizeof(Place)).template as<Place>()
                            : room(scratch.places, total);
            scratch.heads.clear();
            Key* out = keys;
            for (const Stream* stream = first; stream != last; ++stream) {
                scratch.heads.push_back(out - keys);
                out = shift(*stream, out);
                *out++ = ~Key(0);
            }
            const std::size_t count = merge_keys(keys, scratch.heads, total - 1, merged, places);
            task.chunk.emplace(count, sizeof(Key), format.words);
            std::memcpy(task.chunk->template keys<Key>(), merged, count * sizeof(Key));
        }
        if (!format.words) return;
        Word* const values = task.chunk->values();
        std::memset(values, 0, task.chunk->count * format.words * sizeof(Word));
        for (const Stream* stream = first; stream != last; ++stream, ++places)
            from_->each_piece(stream->begin, stream->end, [&](const Chunk& chunk, auto at, auto count) {
                const Word* from = chunk.values() + at * from_->format.words;
                arithmetic.add(from_->format, format, {from, values, places, count, stream->weight});
                places += count;
            });
    }

    // Merges the runs that start at `heads` and end in a key of all ones, as at `sentinel`.
    static std::size_t merge_keys(const Key* keys, std::vector<std::size_t>& heads,
                                  std::size_t sentinel, Key* merged, Place* places) {
        if constexpr (sizeof(Key) <= sizeof(DoubleWord)) {
            if (heads.size() > 4 && heads.size() < 8) heads.resize(8, sentinel);
            switch (heads.size()) {
                case 2: return merge_few<2>(keys, heads.data(), merged, places);
                case 3: return merge_few<3>(keys, heads.data(), merged, places);
                case 4: return merge_few<4>(keys, heads.data(), merged, places);
                case 8: return merge_few<8>(keys, heads.data(), merged, places);
            }
        }
        auto later = [&](std::size_t a, std::size_t b) { return keys[b] < keys[a]; };
        std::make_heap(heads.begin(), heads.end(), later);
        std::size_t count = 0;
        while (keys[heads[0]] < keys[sentinel]) {
            std::pop_heap(heads.begin(), heads.end(), later);
            std::size_t& head = heads.back();
            if (!count || merged[count - 1] < keys[head]) merged[count++] = keys[head];
            places[head++] = Place(count - 1);
            std::push_heap(heads.begin(), heads.end(), later);
        }
        return count;
    }

    // No branch here depends on a key, as none could be predicted.
    template <int K>
    static std::size_t merge_few(const Key* __restrict keys, const std::size_t* heads,
                                 Key* __restrict merged, Place* __restrict places) {
        std::size_t at[K];
        for (int i = 0; i < K; ++i) at[i] = heads[i];
        for (std::size_t count = 0;; ++count) {
            Key next[K], least = next[0] = keys[at[0]];
            for (int i = 1; i < K; ++i) next[i] = keys[at[i]], least = next[i] < least ? next[i] : least;
            if (least == ~Key(0)) return count;
            merged[count] = least;
            for (int i = 0; i < K; ++i) places[at[i]] = Place(count), at[i] += next[i] == least;
        }
    }

    void link(Task& task, std::size_t target, Layer& layer) const {
        const Place* places = task.places ? task.places->template as<Place>() : nullptr;
        for (std::size_t k = task.begin; k < task.end; ++k) {
            const Place count = Place(streams_[k].end - streams_[k].begin);
            layer.links.push_back({streams_[k].begin, target, places, count, streams_[k].weight});
            if (places) places += count + 1;
        }
        if (task.places) layer.blocks.push_back(std::move(*task.places));
    }

    const Frontier* from_;
    Key queue_mask_, record_mask_;
    int pushes_, rest_;
    std::vector<int> weights_;
    Vector<Stream> streams_;
    Vector<Task> tasks_;
    std::vector<Scratch> scratch_;
};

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
        const bool found = entry < frontier->start(carry + 1) && frontier->key_at<Key>(entry) == key;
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

inline Sweep* new_sweep(std::shared_ptr<Program> program, std::shared_ptr<Arithmetic> values, int bits) {
    if (bits < 64) return new SweepOf<Word>(program, values);
    if (bits < 128) return new SweepOf<DoubleWord>(program, values);
    if (bits < 512) return new SweepOf<Wide<8>>(program, values);
    return new SweepOf<Wide<64>>(program, values);
}

}  // namespace metaplectic
