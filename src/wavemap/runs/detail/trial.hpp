// A run without files. It has the outcome and the warnings of one with them, but no twin.
#pragma once

#include <functional>

#include "wavemap/runs/run.hpp"

namespace wavemap::detail {

// Hears of the time and the least scale at present. It may throw, to end the run.
using Report = std::function<void(double t, double scale)>;

// The problem of settings that this program can run. Throws InputError as validate() does.
Problem runnable(const Settings& settings);

// The same problem with another t-end.
Problem until(Problem problem, double t_end);

// Runs to the end. The summary holds the warnings too. Throws InputError, or Breakdown.
Summary run_without_files(Problem problem, Team& team, const Report& report);

// Looks at the data, and takes no step. Throws InputError if the run would be refused.
void check_start(const Problem& problem, Team& team);

}  // namespace wavemap::detail
