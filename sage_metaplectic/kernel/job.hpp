// One call into the kernel: its threads, and its way of noticing Ctrl-C.
#pragma once

#include <signal.h>

#include <algorithm>
#include <atomic>
#include <chrono>
#include <exception>
#include <future>
#include <system_error>
#include <thread>
#include <vector>

namespace metaplectic {

struct Interrupted {};

// Threads live for one parallel loop only, so there is no pool for fork() to break.
class Job {
public:
    // `interrupted` is called from the creating thread alone, at most every 20 ms.
    Job(int cores, int (*interrupted)()) : cores_(cores), interrupted_(interrupted) {}

    // How many threads are worth starting when each should get `grain` units of work.
    int threads(double work, double grain) const {
        return int(std::clamp(work / grain, 1.0, double(cores_)));
    }

    // Throws if the user has interrupted, or if another thread has failed.
    void poll() {
        if (stopped_.load(std::memory_order_relaxed)) throw Interrupted();
        if (std::this_thread::get_id() != owner_ || Clock::now() < next_poll_) return;
        if (interrupted_()) throw Interrupted();
        next_poll_ = Clock::now() + PERIOD;
    }

    // Calls visit(k) for begin <= k < end, polling as it goes.
    template <class Visit>
    void each(std::size_t begin, std::size_t end, Visit visit) {
        while (begin < end) {
            const std::size_t stop = std::min(end, begin + (1 << 16));
            for (; begin < stop; ++begin) visit(begin);
            if (begin < end) poll();
        }
    }

    // Calls run(task, thread) for each task, and rethrows the first exception.
    template <class Run>
    void parallel(std::size_t tasks, int threads, Run run) {
        std::atomic<std::size_t> next{0};
        auto work = [&](int thread) {
            for (std::size_t task; (task = next++) < tasks;) {
                poll();
                run(task, thread);
            }
        };
        std::vector<std::future<void>> workers;  // their destructors wait for them
        guarded([&] {
            for (int thread = 1; thread < threads && std::size_t(thread) < tasks; ++thread)
                if (!start(workers, [&, thread] { guarded([&] { work(thread); }); })) break;
            work(0);
            for (auto& worker : workers)
                while (worker.wait_for(PERIOD) != std::future_status::ready) poll();
        });
        workers.clear();
        if (failure_) std::rethrow_exception(failure_);
    }

private:
    using Clock = std::chrono::steady_clock;
    static constexpr std::chrono::milliseconds PERIOD{20};

    template <class Action>
    void guarded(Action action) {
        try {
            action();
        } catch (...) {
            if (!stopped_.exchange(true)) failure_ = std::current_exception();
        }
    }

    // Starts a thread that receives no signals. Returns false if the system has none to give.
    template <class Action>
    static bool start(std::vector<std::future<void>>& workers, Action action) {
        struct SignalsBlocked {
            sigset_t all, before;
            SignalsBlocked() {
                sigfillset(&all);
                pthread_sigmask(SIG_BLOCK, &all, &before);
            }
            ~SignalsBlocked() { pthread_sigmask(SIG_SETMASK, &before, nullptr); }
        } blocked;
        try {
            workers.push_back(std::async(std::launch::async, [action] {
                // The first use of exceptions in a thread allocates, and aborts if it cannot.
                // So it must not be the throw that reports a lack of memory.
                if (!std::current_exception()) action();
            }));
        } catch (const std::system_error&) {
            return false;
        }
        return true;
    }

    const int cores_;
    int (*const interrupted_)();
    const std::thread::id owner_ = std::this_thread::get_id();
    Clock::time_point next_poll_ = Clock::now() + PERIOD;
    std::atomic<bool> stopped_{false};
    std::exception_ptr failure_;
};

}  // namespace metaplectic
