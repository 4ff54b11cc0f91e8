// Threads that stay for many short parallel loops. To start them for each would cost more than
// a step of a middling sweep.
#pragma once

#include <functional>

#include "job.hpp"

namespace metaplectic {

class Crew {
public:
    explicit Crew(Job& job) : job_(job) {}

    // Calls step(crew) until it returns false; worth() says how many threads the next one can use.
    template <class Worth, class Step>
    static void work(Job& job, Worth worth, Step step) {
        for (bool more = true; more;) {
            const int threads = worth();
            Crew crew(job);
            crew.size_ = threads > 1 ? job.threads(2 * threads, 1) : 1;
            // A helper keeps its task until the end, so one is always left for the leading thread.
            job.parallel(crew.size_, crew.size_, [&](std::size_t, int thread) {
                if (thread) return crew.help(thread);
                struct Dismissal {
                    std::atomic<bool>& done;
                    ~Dismissal() { done = true; }
                } dismissal{crew.done_};
                while (!crew.done_ && (more = step(crew)) && worth() <= crew.size_) {
                }
            });
        }
    }

    int size() const { return size_; }

    // Calls run(task, thread) for each task, on all threads or on this one alone.
    template <class Run>
    void parallel(std::size_t tasks, bool together, Run run) {
        if (!together || size_ == 1 || tasks < 2) {
            for (std::size_t task = 0; task < tasks; ++task) {
                if (together) job_.poll();
                run(task, 0);
            }
            return;
        }
        run_ = run, tasks_ = tasks;
        unfinished_ = tasks, waiting_ = std::ptrdiff_t(tasks);
        for (int idle = 0; unfinished_; idle = take(0) ? 0 : pause(idle)) {
        }
        if (failed_) std::rethrow_exception(failure_);
    }

private:
    // Runs a task, if one is waiting. After a failure the tasks are only counted off.
    bool take(int thread) {
        std::ptrdiff_t left = waiting_;
        while (left > 0 && !waiting_.compare_exchange_weak(left, left - 1)) {
        }
        if (left <= 0) return false;
        try {
            if (!failed_) job_.poll(), run_(tasks_ - left, thread);
        } catch (...) {
            if (!failed_.exchange(true)) failure_ = std::current_exception();
        }
        --unfinished_;
        return true;
    }

    void help(int thread) {
        for (int idle = 0; !done_; idle = take(thread) ? 0 : pause(idle)) {
        }
    }

    // Gives way to other threads, and sleeps once the wait is a long one.
    static int pause(int idle) {
        if (idle < 1000) return std::this_thread::yield(), idle + 1;
        return std::this_thread::sleep_for(std::chrono::microseconds(50)), idle;
    }

    Job& job_;
    int size_ = 1;
    std::function<void(std::size_t, int)> run_;
    std::size_t tasks_ = 0;
    std::atomic<std::ptrdiff_t> waiting_{0};
    std::atomic<std::size_t> unfinished_{0};
    std::atomic<bool> done_{false}, failed_{false};
    std::exception_ptr failure_;
};

}  // namespace metaplectic
