// A step of the transfer sweep. Each move maps a sorted run of the frontier to a sorted run, so it
// is a merge. The merge sees only keys, and notes the place of each in the result; the values
// follow.
#pragma once

#include <numeric>
#include <optional>

#include "crew.hpp"
#include "trace.hpp"

namespace metaplectic {

// These three mirror the classes of programs.py.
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
                const std::size_t stop =
                    from_->lower_bound(move->carry(), Key(move->popped() + 1) << rest_);
                if (begin == stop) continue;
                Key addend = Key(move->pushed()) << record;
                if (instruction.recorded >= 0)
                    addend = addend | Key(move->spins[instruction.recorded])
                                          << int(instruction.shift);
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
        const Stream *const first = &streams_[task.begin], *const last =
                                                               first + (task.end - task.begin);
        std::size_t total = 0;
        for (const Stream* stream = first; stream != last; ++stream)
            total += stream->end - stream->begin + 1;
        checked(Int(total), INT32_MAX);
        Place* places;
        if (last == first + 1) {
            shift(*first,
                  task.chunk.emplace(total - 1, sizeof(Key), format.words).template keys<Key>());
            for (std::size_t k = scratch.identity.size(); format.words && k < total; ++k)
                scratch.identity.push_back(Place(k));
            places = scratch.identity.data();
        } else {
            Key *const keys = room(scratch.keys, total), *const merged =
                                                             room(scratch.merged, total);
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
            from_->each_piece(stream->begin, stream->end,
                              [&](const Chunk& chunk, auto at, auto count) {
                                  const Word* from = chunk.values() + at * from_->format.words;
                                  arithmetic.add(from_->format, format,
                                                 {from, values, places, count, stream->weight});
                                  places += count;
                              });
    }

    // Merges the runs that start at `heads` and end in a key of all ones, as at `sentinel`.
    static std::size_t merge_keys(const Key* keys, std::vector<std::size_t>& heads,
                                  std::size_t sentinel, Key* merged, Place* places) {
        if constexpr (sizeof(Key) <= sizeof(DoubleWord)) {
            if (heads.size() > 4 && heads.size() < 8) heads.resize(8, sentinel);
            switch (heads.size()) {
                case 2:
                    return merge_few<2>(keys, heads.data(), merged, places);
                case 3:
                    return merge_few<3>(keys, heads.data(), merged, places);
                case 4:
                    return merge_few<4>(keys, heads.data(), merged, places);
                case 8:
                    return merge_few<8>(keys, heads.data(), merged, places);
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
            for (int i = 1; i < K; ++i)
                next[i] = keys[at[i]], least = next[i] < least ? next[i] : least;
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

}  // namespace metaplectic
