// The self-check: a run is repeated at another resolution, as its twin, and the differences between
// the two give its errors. Runs of both solvers and the trials of a search all do it here.
#pragma once

#include <functional>
#include <optional>

#include "wavemap/io/summary.hpp"
#include "wavemap/settings/problem.hpp"

namespace wavemap::detail {

// About how much of the work is the twin's.
constexpr double twin_share = 0.3;

// The twin's spacing over the run's, and the order of the slowest error, as limit_of() takes them.
struct Refinement {
  double ratio;
  int order;
};
Refinement twin_refinement(const Settings& settings);

// The same run without samples or snapshots, for which the stepper would have to pause.
Settings unobserved(Settings settings);

// The same run at another resolution, whose difference from it exceeds its own error.
Settings twin_of(const Settings& settings);
Problem twin_of(Problem problem);

// Has `evolve` take the twin's settings to their end, if there is a twin. One that cannot be run
// costs the result only its errors, with a warning.
std::optional<Summary> run_twin(const Settings& settings,
                                const std::function<Summary(const Settings& twin)>& evolve,
                                const Warn& warn);

// Gives the summary its errors, and warns if they are large or the outcomes differ.
void compare_with_twin(const Settings& settings, const Summary& twin, Summary& summary,
                       const Warn& warn);

}  // namespace wavemap::detail
