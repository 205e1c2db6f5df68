#include "workers.h"

#include <algorithm>
#include <exception>
#include <mutex>
#include <utility>

namespace smlsbm {
namespace {

constexpr std::chrono::milliseconds kPollInterval{50};

// Unwinds a task once another has failed; the first failure is the one reported.
struct Abandoned {};

}  // namespace

Workers::Workers(int threads, std::function<void()> poll)
    : threads_(std::max(threads, 1)),
      poll_(std::move(poll)),
      main_thread_(std::this_thread::get_id()),
      last_poll_(std::chrono::steady_clock::now()) {}

void Workers::checkpoint() {
  if (stopping_) throw Abandoned{};
  if (std::this_thread::get_id() != main_thread_) return;
  const auto now = std::chrono::steady_clock::now();
  if (now - last_poll_ < kPollInterval) return;
  last_poll_ = now;
  poll_();
}

void Workers::for_each(int count, const std::function<void(int)>& task) {
  if (in_parallel_ || threads_ == 1 || count < 2) {
    for (int index = 0; index < count; ++index) {
      checkpoint();
      task(index);
    }
    return;
  }
  std::exception_ptr failure;
  std::mutex failure_lock;
  std::atomic<int> started{0}, finished{0};
  in_parallel_ = true;
#ifdef _OPENMP
#pragma omp parallel num_threads(threads_)
#endif
  try {
    for (int index = started++; index < count; index = started++) {
      checkpoint();
      task(index);
      ++finished;
    }
    // Only the main thread can see an interrupt, so it watches until all is done.
    while (finished < count && std::this_thread::get_id() == main_thread_) {
      checkpoint();
      std::this_thread::yield();
    }
  } catch (...) {
    const std::lock_guard<std::mutex> guard(failure_lock);
    if (!failure) failure = std::current_exception();
    stopping_ = true;
  }
  in_parallel_ = false;
  stopping_ = false;
  if (failure) std::rethrow_exception(failure);
}

}  // namespace smlsbm
