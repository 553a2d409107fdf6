// Shares numbered tasks among threads.
#pragma once

#include <algorithm>
#include <atomic>
#include <exception>
#include <functional>
#include <mutex>
#include <thread>
#include <vector>

namespace hdcore {

// Called often on the thread that started a long job. It stops the job by throwing.
using Poll = std::function<void()>;

// Runs task(i, workspace) for each i below count, with one default-constructed Workspace for each thread.
// If tasks throw, the rest are dropped and the lowest-numbered error is rethrown, whatever the thread count.
template <class Workspace, class Task>
void parallel_for(size_t count, int threads, const Poll& poll, Task task) {
  std::atomic<size_t> next{0};
  std::mutex lock;
  std::exception_ptr error;
  size_t failed = count;
  const auto work = [&](bool polls) {
    size_t i = 0;
    try {
      Workspace workspace;
      while ((i = next.fetch_add(1)) < count) {
        if (polls) poll();
        task(i, workspace);
      }
    } catch (...) {
      next = count;
      const std::lock_guard guard(lock);
      if (i < failed || !error) failed = i, error = std::current_exception();
    }
  };
  std::vector<std::thread> helpers;
  try {
    while (helpers.size() + 1 < std::min<size_t>(std::max(threads, 1), count)) helpers.emplace_back(work, false);
  } catch (const std::system_error&) {  // No more threads to be had: those that started do the work.
  }
  work(true);
  for (std::thread& helper : helpers) helper.join();
  if (error) std::rethrow_exception(error);
}

}  // namespace hdcore
