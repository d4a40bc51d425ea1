/// \file
/// Following a threshold as a second parameter varies: its neighbours forecast each point.
///
/// As in find_threshold(), only the outcome of a trial ever moves a bracket. So a bad forecast
/// costs time and not truth.
#pragma once

#include <functional>
#include <optional>
#include <utility>
#include <vector>

#include "wavemap/analysis/threshold.hpp"

namespace wavemap {

/// What is known or expected of the threshold at one value of the second parameter.
struct Forecast {
  double at = 0;        ///< that value
  Estimate threshold;   ///< \f$A^*\f$, and how far off it may be
  double collapse = 1;  ///< 1 if Trial::side() rises there, and −1 if it falls
  double floor = 0;     ///< the scale at which a collapse ends
  /// \f$|A - A^*| / (s_{\min} - \mathrm{floor})\f$ for a bounce; 0 if minima obey no such law.
  double slope = 0;
};

/// What a finished search `at` one value tells its neighbours. A search with a single bounce can
/// only pass on the `slope` that it was forecast.
Forecast finding_of(double at, const Bracket& bracket, double slope = 0);

/// Interpolates the `findings`, by the polynomial through the nearest that changes least when one
/// more is added. That change is the error. There is none from fewer than two.
std::optional<Forecast> forecast_from(std::vector<Forecast> findings, double at);

/// Two trials in [`low`, `high`] with different outcomes, found by starting from the `forecast`. If
/// that is good, they are within `tolerance` of each other. If it leads nowhere, the result is
/// `low` and `high` themselves.
std::pair<double, double> bracket_near(const Forecast& forecast,
                                       const std::function<Trial(double amplitude)>& run,
                                       double low, double high, double tolerance);

/// The numbers below `count` in rounds: the two ends, and then the middle of every gap that is
/// left. So points are interpolated, and those of one round need not wait for each other.
std::vector<std::vector<std::size_t>> halving_rounds(std::size_t count);

}  // namespace wavemap
