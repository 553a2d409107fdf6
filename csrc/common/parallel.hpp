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
// A long task may take a third argument, a Poll that also throws once the job was stopped on another thread.
// If tasks throw, the rest are dropped and the lowest-numbered error is rethrown, whatever the thread count.
template <class Workspace, class Task>
void parallel_for(size_t count, int threads, const Poll& poll, Task task) {
  std::atomic<size_t> next{0};
  std::mutex lock;
  std::exception_ptr error;
  size_t failed = count;
  std::atomic<bool> stopped{false};
  struct Stopped {};
  const Poll helper_poll = [&] {
    if (stopped) throw Stopped{};
  };
  const Poll caller_poll = [&] {
    try {
      poll();
    } catch (...) {
      stopped = true;
      throw;
    }
  };
  const auto work = [&](const Poll& own_poll) {
    size_t i = 0;
    try {
      Workspace workspace;
      while ((i = next.fetch_add(1)) < count) {
        own_poll();
        if constexpr (std::is_invocable_v<Task, size_t, Workspace&>) {
          task(i, workspace);
        } else {
          task(i, workspace, own_poll);
        }
      }
    } catch (const Stopped&) {  // the error that stopped the job is recorded by its own thread
    } catch (...) {
      next = count;
      const std::lock_guard guard(lock);
      if (i < failed || !error) failed = i, error = std::current_exception();
    }
  };
  std::vector<std::thread> helpers;
  try {
    while (helpers.size() + 1 < std::min<size_t>(std::max(threads, 1), count)) helpers.emplace_back(work, helper_poll);
  } catch (const std::system_error&) {  // No more threads to be had: those that started do the work.
  }
  work(caller_poll);
  for (std::thread& helper : helpers) helper.join();
  if (error) std::rethrow_exception(error);
}

}  // namespace hdcore
