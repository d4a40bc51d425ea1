// Divides rows among threads that do not all run at one speed.
#pragma once

#include <vector>

#include "wavemap/grid/grid.hpp"

namespace wavemap::detail {

// A pass lasts as long as its slowest thread, and cores differ: by design, or because a neighbour
// uses their other half. So each thread gets rows in proportion to the speed that it has shown.
// Which thread takes a row has no effect on any result.
class Shares {
 public:
  Shares(Range rows, int threads);

  // Together the parts are all the rows, in order. None is empty.
  Range part(int thread) const { return {cuts_[thread], cuts_[thread + 1]}; }

  // Calls task(thread) on every thread, times each, and evens the parts out for the next call.
  template <class Task>
  void run(const Task& task) {
    run_timed(std::cref(task));  // a reference, so that nothing is allocated
  }

  void note(int thread, double seconds) { seconds_[thread] = seconds; }
  // Moves the cuts, once every thread has been timed.
  void even_out();

 private:
  void run_timed(const std::function<void(int)>& task);

  std::vector<int> cuts_;
  std::vector<double> seconds_, speeds_;  // a speed is a multiple of the mean
};

}  // namespace wavemap::detail
