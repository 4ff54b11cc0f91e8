// One call into the kernel: its threads, and its way of noticing Ctrl-C.
#pragma once

#include <signal.h>

#include <algorithm>
#include <atomic>
#include <chrono>
#include <exception>
#include <functional>
#include <future>
#include <system_error>
#include <thread>
#include <vector>

namespace metaplectic {

struct Interrupted {};

// Its helpers stay from one parallel loop to the next, since to start them for each would cost more
// than a step of a middling sweep. They end with the job, so there is no pool for fork() to break.
class Job {
public:
    // `interrupted` is called from the creating thread alone, at most every 20 ms.
    Job(int cores, int (*interrupted)()) : cores_(cores), interrupted_(interrupted) {}
    ~Job() { done_ = true; }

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

    // Calls run(task, thread) for each task, and rethrows the first exception. A loop on several
    // threads must not start another.
    template <class Run>
    void parallel(std::size_t tasks, int threads, Run run) {
        if (threads < 2 || tasks < 2) {
            for (std::size_t task = 0; task < tasks; ++task) poll(), run(task, 0);
            return;
        }
        while (helpers_.size() + 1 < std::min<std::size_t>(threads, tasks) && start_helper()) {
        }
        run_ = std::ref(run), threads_ = threads, first_ = end_, unfinished_ = tasks;
        end_ += tasks;
        for (int idle = 0; unfinished_; idle = take(0) ? 0 : pause(idle)) guarded([&] { poll(); });
        if (failure_) std::rethrow_exception(failure_);
    }

private:
    using Clock = std::chrono::steady_clock;
    static constexpr std::chrono::milliseconds PERIOD{20};

    // Once something has failed, nothing more is done.
    template <class Action>
    void guarded(Action action) {
        try {
            if (!stopped_) action();
        } catch (...) {
            if (!stopped_.exchange(true)) failure_ = std::current_exception();
        }
    }

    // Runs a task, if one is waiting for this thread. Tickets are numbered through all loops.
    bool take(int thread) {
        std::size_t ticket = next_;
        do {
            if (ticket >= end_ || thread >= threads_) return false;
        } while (!next_.compare_exchange_weak(ticket, ticket + 1));
        guarded([&] { run_(ticket - first_, thread); });
        --unfinished_;
        return true;
    }

    // Gives way to other threads, and sleeps once the wait is a long one.
    static int pause(int idle) {
        if (idle < 1000) return std::this_thread::yield(), idle + 1;
        return std::this_thread::sleep_for(std::chrono::microseconds(50)), idle;
    }

    // Starts a thread that receives no signals. Returns false if the system has none to give.
    bool start_helper() {
        struct SignalsBlocked {
            sigset_t all, before;
            SignalsBlocked() {
                sigfillset(&all);
                pthread_sigmask(SIG_BLOCK, &all, &before);
            }
            ~SignalsBlocked() { pthread_sigmask(SIG_SETMASK, &before, nullptr); }
        } blocked;
        helpers_.reserve(cores_);  // A future that could not be stored would wait for ever.
        try {
            helpers_.push_back(std::async(std::launch::async, [this, k = int(helpers_.size()) + 1] {
                // The first use of exceptions in a thread allocates, and aborts if it cannot.
                // So it must not be the throw that reports a lack of memory.
                if (std::current_exception()) return;
                for (int idle = 0; !done_;) idle = take(k) ? 0 : pause(idle);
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
    std::atomic<bool> stopped_{false}, done_{false};
    std::exception_ptr failure_;
    std::function<void(std::size_t, int)> run_;
    std::size_t first_ = 0;
    std::atomic<int> threads_{0};
    std::atomic<std::size_t> next_{0}, end_{0}, unfinished_{0};
    std::vector<std::future<void>> helpers_;  // the last member, since its destructor waits for them
};

}  // namespace metaplectic
