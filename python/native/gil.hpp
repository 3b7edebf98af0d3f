// Calls of the library without the GIL, which a daemon thread may still be in when Python ends.
#pragma once

#include <Python.h>
#include <unistd.h>

#include <atomic>

namespace pathwarp::python {

/// The process must not end before this is zero, or static objects would be destroyed while they are in use.
inline std::atomic<int> threads_without_gil = 0;

/// Releases the GIL while it lives.
class ReleasedGil {
public:
    ReleasedGil() {
        ++threads_without_gil;
        state_ = PyEval_SaveThread();
    }
    ReleasedGil(const ReleasedGil&) = delete;
    ReleasedGil& operator=(const ReleasedGil&) = delete;
    /// Before 3.14, Python unwinds a daemon thread that asks for the GIL during shutdown, and in a destructor that
    /// would abort the process. Such a thread sleeps instead.
    ~ReleasedGil() {
        --threads_without_gil;
        try {
            PyEval_RestoreThread(state_);
        } catch (...) {
            while (true) pause();
        }
    }

private:
    PyThreadState* state_;
};

template <class Work>
auto without_gil(const Work& work) {
    const ReleasedGil released;
    return work();
}

}  // namespace pathwarp::python
