// A step of the transfer sweep. Each row of its table maps a sorted run of the frontier to a sorted
// run, so it is a merge. The merge sees only keys, and notes the place of each in the result; the
// values follow.
#pragma once

#include <optional>

#include "program.hpp"
#include "trace.hpp"

namespace metaplectic {

template <class T>
T* room(Vector<T>& buffer, std::size_t count) {
    if (buffer.size() < count) buffer = {}, buffer.resize(count + count / 4);
    return buffer.data();
}

// The places 0, 1, 2, ..., at least `count` of them.
inline Place* consecutive(Vector<Place>& places, std::size_t count) {
    for (std::size_t k = places.size(); k < count; ++k) places.push_back(Place(k));
    return places.data();
}

// How many threads are worth their while for a step from this frontier.
inline int threads_for(const Job& job, const Frontier& frontier) {
    return job.threads(double(frontier.size) * (1 + frontier.format.words / 4), 1 << 10);
}

// One step of a sweep. It keeps its buffers for the next.
template <class Key>
class Merger {
public:
    // Fills the `layer` of the trace too, if the keys have no values.
    Frontier step(Job& job, const Program& program, std::size_t position,
                  const Arithmetic& arithmetic, const Frontier& from, Layer& layer) {
        from_ = &from;
        passage_.plan(program, position, from);
        const std::size_t summands = plan();

        Frontier to;
        to.slots = passage_.slots;
        to.format = arithmetic.next(from, passage_.weights, summands);
        const int threads = threads_for(job, from);
        if (scratch_.size() < std::size_t(threads)) scratch_.resize(threads);
        job.parallel(tasks_.size(), threads, [&](std::size_t task, int thread) {
            merge(tasks_[task], scratch_[thread], arithmetic, to.format);
        });

        to.chunks.reserve(tasks_.size());
        for (Task& task : tasks_) {
            if (!to.format.words) link(task, to.size, layer);
            task.chunk->first = to.size;
            layer.size = to.size += task.chunk->count;
            to.chunks.push_back(std::move(*task.chunk));
        }
        return to;
    }

private:
    // A task takes about this many entries from each stream, so that it works in the cache.
    static constexpr std::size_t GRAIN = 1 << 11;

    using Stream = metaplectic::Stream<Key>;

    struct Task {
        std::size_t begin, end;  // of its streams
        std::optional<Chunk> chunk = {};
        std::optional<Block> places = {};  // for the trace
    };

    struct alignas(64) Scratch {
        Vector<Key> keys, merged;
        Vector<Place> places, identity;
        std::vector<std::size_t> heads;
    };

    // Lists the tasks, and returns the most streams that can meet in one entry.
    std::size_t plan() {
        streams_.clear(), tasks_.clear();
        std::size_t summands = 1, alike = 0, links = 0;
        const auto& all = passage_.streams;
        for (auto stream = all.begin(); stream != all.end();) {
            const Key head = stream->addend & passage_.head;
            const std::size_t first = streams_.size();
            std::size_t total = 0;
            for (; stream != all.end() && (stream->addend & passage_.head) == head; ++stream) {
                alike = alike && stream->addend == stream[-1].addend ? alike + 1 : 1;
                summands = std::max(summands, alike);
                streams_.push_back(*stream);
                total += stream->end - stream->begin;
            }
            links += total;
            require_memory(sizeof(Key) * double(links / summands));  // the least that they can need
            total > 2 * GRAIN ? divide(first) : tasks_.push_back({first, streams_.size()});
        }
        return summands;
    }

    // Cuts the streams from `first` on into tasks, at the same keys of the result in all of them.
    void divide(std::size_t first) {
        std::vector<Stream> whole(streams_.begin() + first, streams_.end());
        streams_.resize(first);
        std::vector<Key> cuts;
        for (const Stream& stream : whole)
            for (std::size_t k = stream.begin + GRAIN / 2; k < stream.end; k += GRAIN)
                cuts.push_back(passage_.image(stream, from_->template key_at<Key>(k)));
        std::sort(cuts.begin(), cuts.end(), [](const Key& a, const Key& b) { return a < b; });
        const std::size_t stride = std::clamp<std::size_t>(whole.size(), 2, 4);
        for (std::size_t cut = stride / 2; cut < cuts.size() + stride; cut += stride) {
            first = streams_.size();
            for (Stream& stream : whole) {
                Stream piece = stream;
                if (cut < cuts.size()) piece.end = passage_.find(stream, cuts[cut]);
                if (piece.begin < piece.end) streams_.push_back(piece);
                stream.begin = piece.end;
            }
            if (first < streams_.size()) tasks_.push_back({first, streams_.size()});
        }
    }

    void merge(Task& task, Scratch& scratch, const Arithmetic& arithmetic, Format format) const {
        const Stream *const first = &streams_[task.begin], *const last = streams_.data() + task.end;
        std::size_t total = 0;
        for (const Stream* stream = first; stream != last; ++stream)
            total += stream->end - stream->begin + 1;
        checked(Int(total), INT32_MAX);
        Place* places;
        if (last == first + 1) {
            const Chunk& chunk = task.chunk.emplace(total - 1, sizeof(Key), format.words);
            passage_.images(*first, chunk.keys<Key>());
            places = consecutive(scratch.identity, format.words ? total : 0);
        } else {
            Key *keys = room(scratch.keys, total), *merged = room(scratch.merged, total);
            places = format.words ? room(scratch.places, total)
                                  : task.places.emplace(total * sizeof(Place)).template as<Place>();
            scratch.heads.clear();
            Key* out = keys;
            for (const Stream* stream = first; stream != last; ++stream) {
                scratch.heads.push_back(out - keys);
                out = passage_.images(*stream, out);
                *out++ = ~Key(0);
            }
            const std::size_t count = merge_keys(keys, scratch.heads, total - 1, merged, places);
            task.chunk.emplace(count, sizeof(Key), format.words);
            std::copy_n(merged, count, task.chunk->template keys<Key>());
        }
        if (!format.words) return;
        Word* const values = task.chunk->values();
        std::memset(values, 0, task.chunk->count * format.words * sizeof(Word));
        for (const Stream* stream = first; stream != last; ++stream, ++places)
            from_->each_piece(stream->begin, stream->end, [&](const Chunk& old, auto at, auto n) {
                const Word* from = old.values() + at * from_->format.words;
                arithmetic.add(from_->format, format, stream->weight, {from, values, places, n});
                places += n;
            });
    }

    // Merges the runs that start at `heads` and end in a key of all ones, as at `sentinel`.
    static std::size_t merge_keys(const Key* keys, std::vector<std::size_t>& heads,
                                  std::size_t sentinel, Key* merged, Place* places) {
        if constexpr (sizeof(Key) <= sizeof(DoubleWord)) {
            if (heads.size() > 4 && heads.size() < 8) heads.resize(8, sentinel);
            if (heads.size() == 2) return merge_few<2>(keys, heads.data(), merged, places);
            if (heads.size() == 3) return merge_few<3>(keys, heads.data(), merged, places);
            if (heads.size() == 4) return merge_few<4>(keys, heads.data(), merged, places);
            if (heads.size() == 8) return merge_few<8>(keys, heads.data(), merged, places);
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
    Passage<Key> passage_;
    Vector<Stream> streams_;
    Vector<Task> tasks_;
    std::vector<Scratch> scratch_;
};

}  // namespace metaplectic
