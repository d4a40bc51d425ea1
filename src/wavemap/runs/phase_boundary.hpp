/// \file
/// The threshold in one key as a second varies: what `wavemap critical --along` does.
#pragma once

#include <functional>
#include <limits>
#include <string>
#include <vector>

#include "wavemap/runs/run.hpp"

namespace wavemap {

/// The search at one value of the second key.
struct BoundaryPoint {
  /// What a number is where no threshold was found.
  static constexpr double none = std::numeric_limits<double>::quiet_NaN();

  double at = 0;            ///< that value
  double threshold = none;  ///< the middle of the final bracket
  /// Half that bracket's width, and what the mesh and `min-scale` may have moved it by.
  double error = none;
  double low = none;             ///< the trial at the lower end of the bracket
  double high = none;            ///< and the one at its upper end
  Fate below = Fate::undecided;  ///< the outcome of the first; undecided if the search has failed
  Fate above = Fate::undecided;  ///< that of the second
  int trials = 0;                ///< how many it took
  std::vector<std::string> warnings = {};  ///< why it has none, or that may not be what it seems
  bool failed = false;    ///< whether it has none for another cause than two alike ends
  double resolution = 0;  ///< Bracket::resolution
};

/// A curve that separates bounce from collapse.
struct PhaseBoundary {
  std::string key;                    ///< what was searched
  std::string along;                  ///< the second key
  std::vector<BoundaryPoint> points;  ///< in the order of its values
};

/// Does the search that `settings` describe at each of the `values` of the key `along`, `jobs` at a
/// time (0: as many as there are cores and memory for). Each starts from its neighbours' forecast,
/// in an order that does not depend on `jobs`, and is passed to `on_point`. It has a folder within
/// `settings.out`, as from run_search(), and a row in `boundary.csv` there. One that finds no
/// threshold says why, and the rest go on. The callbacks are called from one thread at a time.
/// \throws InputError before anything is changed. \throws RunError if it is interrupted.
PhaseBoundary trace_boundary(const Settings& settings, const std::string& along,
                             std::vector<double> values, int jobs, const RunOptions& options = {},
                             const std::function<void(const BoundaryPoint&)>& on_point = {});

/// The text of `boundary.csv`.
std::string to_csv(const PhaseBoundary& boundary);

namespace detail {

class Batch;

// Whether the threshold seems to jump between the points k - 1 and k.
bool jumps_before(const std::vector<BoundaryPoint>& points, std::size_t k);

// What trace_boundary() does.
PhaseBoundary trace(Batch& batch, const Settings& given, const std::string& along,
                    std::vector<double> values, int jobs,
                    const std::function<void(const BoundaryPoint&)>& on_point);

}  // namespace detail
}  // namespace wavemap
