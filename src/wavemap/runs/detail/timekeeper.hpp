// Decides when a run stores a checkpoint, and when it ends early.
#pragma once

#include <atomic>
#include <chrono>
#include <functional>
#include <string>

#include "wavemap/runs/run.hpp"

namespace wavemap::detail {

// Unwinds the work when the user interrupts it, its time is up, or a batch cannot write. It is no
// RunError, which a batch may take for one case's failure.
struct Interrupted {
  bool out_of_time = false;
  std::string cause = out_of_time ? "wall-seconds ran out" : "interrupted";
};

// How many runs of this process are storing a checkpoint just now. A signal handler may read it.
inline std::atomic<int> checkpoints_under_way = 0;

class Timekeeper {
 public:
  // A checkpoint has about `bytes`. The settings and options must outlive it.
  Timekeeper(const Settings& settings, const RunOptions& options, double bytes);

  // To be called at each pause, by every process. Calls `store` if a checkpoint is due, and then
  // throws Interrupted if the run must end. If `more_follows` the last pause, time may run
  // out in that, when this state can no longer be stored.
  void pause(bool last, const std::function<void()>& store, bool more_follows = false);

 private:
  double elapsed() const;

  const Settings& settings_;
  const RunOptions& options_;
  std::chrono::steady_clock::time_point start_;
  double stored_at_, paused_at_;
  double store_seconds_;  // the longest that a checkpoint has taken, or is guessed to take
};

}  // namespace wavemap::detail
