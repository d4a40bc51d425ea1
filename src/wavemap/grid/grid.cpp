#include "wavemap/grid/grid.hpp"

#include <fmt/format.h>
#include <omp.h>

#include <algorithm>
#include <thread>
#include <utility>

#include "wavemap/errors.hpp"

namespace wavemap {

Grid::Grid(Axis axis, int winding, Workers workers)  // NOLINT(performance-unnecessary-value-param)
    : Grid(axis, axis, winding, workers) {}

Grid::Grid(Axis x_axis, Axis y_axis, int winding, Workers workers)
    : axis_(std::move(x_axis)),
      y_axis_(std::move(y_axis)),
      winding_(winding),
      threads_(workers.threads),
      team_(workers.team) {
  if (axis_.order() != y_axis_.order() || axis_.points() != y_axis_.points()) {
    throw InputError("the two axes of a grid must have the same order and number of nodes");
  }
  const int ranks = team_->size();
  if (ranks > points()) {
    throw InputError(fmt::format("{} processes cannot share {} rows; start fewer", ranks, points()),
                     {"points"});
  }
  for (int rank = 0; rank <= ranks; ++rank) {
    first_rows_.push_back(columns().part(rank, ranks).begin);
  }

  // Left to choose, take a fair share of the cores, and give each thread enough rows to outweigh
  // the cost of waking it.
  if (threads_ == 0) {
    constexpr int rows_worth_a_thread = 48;
    const int share = static_cast<int>(std::thread::hardware_concurrency()) / team_->size_here();
    threads_ = std::min({omp_get_max_threads(), share, rows().size() / rows_worth_a_thread});
  }
  threads_ = std::clamp(threads_, 1, rows().size());
}

int Grid::owner(int j) const {
  const auto after = std::upper_bound(first_rows_.begin(), first_rows_.end(), j);
  return static_cast<int>(after - first_rows_.begin()) - 1;
}

}  // namespace wavemap
