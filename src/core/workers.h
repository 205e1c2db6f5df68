#ifndef SMLSBM_CORE_WORKERS_H
#define SMLSBM_CORE_WORKERS_H

#include <atomic>
#include <chrono>
#include <functional>
#include <thread>

namespace smlsbm {

// Runs independent tasks on a few threads, and stops them all when one throws or the
// user interrupts. Tasks write to their own slots, so no result depends on the number
// of threads.
class Workers {
 public:
  // `poll` runs on the constructing thread only, and throws to stop the work.
  Workers(int threads, std::function<void()> poll);

  // Calls task(0), ..., task(count - 1). Inside another for_each it is a plain loop.
  void for_each(int count, const std::function<void(int)>& task);

  // Long loops call this, from any thread, so that they can be stopped.
  void checkpoint();

  int threads() const { return threads_; }

  // How many threads a for_each would get, if called now.
  int available() const { return in_parallel_ ? 1 : threads_; }

 private:
  int threads_;
  std::function<void()> poll_;
  std::thread::id main_thread_;
  std::chrono::steady_clock::time_point last_poll_;
  bool in_parallel_ = false;
  std::atomic<bool> stopping_{false};
};

}  // namespace smlsbm

#endif
