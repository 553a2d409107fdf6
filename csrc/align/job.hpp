// A long computation, as the thread that waits for it and the threads that do it both see it.
#pragma once

#include <stdexcept>

#include "common/parallel.hpp"

namespace hdcore::align {

struct Job {
  int threads = 1;
  std::atomic<bool> stopped{false};
  std::atomic<float> done{0};  // a share, from 0 to 1

  // Call often, from any thread.
  void check() const {
    if (stopped.load(std::memory_order_relaxed)) throw std::runtime_error("the job was stopped");
  }

  // Runs task(i) for each i below count.
  template <class Task>
  void share(size_t count, Task task) const {
    parallel_for<int>(count, threads, [] {}, [&](size_t i, int&) { check(), task(i); });
  }
};

}  // namespace hdcore::align
