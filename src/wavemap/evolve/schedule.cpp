#include "wavemap/evolve/schedule.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <bit>
#include <cmath>
#include <limits>

#include "wavemap/errors.hpp"

namespace wavemap {

namespace {

// [step]
// At order 8 an adaptive grid's cells are large, and while no bubble has made them small, a step of
// second order would have a far larger error. A cap that falls like growth² keeps the two in step.
double time_step(const Settings& settings, double finest) {
  const bool capped = settings.grid == Spacing::adaptive && order_of(settings) == 8 &&
                      info_of(settings.method).order < 4;
  const double cap = 0.1 * std::pow(growth_of(settings), 2) * settings.size;
  return courant_number(settings) * (capped ? std::min(finest, cap) : finest);
}
// [step]

}  // namespace

Schedule::Schedule(const Settings& settings, double finest, long first_step, double first_time,
                   bool snapshot_first)
    : dt_(time_step(settings, finest)),
      first_time_(first_time),
      first_step_(first_step),
      adaptive_(settings.grid == Spacing::adaptive),
      snapshot_interval_(settings.snapshot_interval) {
  const double steps = std::ceil((settings.t_end - first_time) / dt_ - 1e-6);
  if (steps > 1e11 && !adaptive_) {
    throw InputError(
        fmt::format("the run would take {:.2g} steps; lower t-end or coarsen the grid", steps),
        {"t-end", "cfl", "finest", "size"});
  }
  steps_ = first_step + static_cast<long>(std::clamp(steps, -1e17, 1e17));
  // An adaptive grid's steps shrink with the bubble, and so must the time between samples.
  const long usual = std::clamp(std::lround(0.005 * settings.size / dt_), 1L,
                                adaptive_ ? 2L * longest_stride : std::numeric_limits<long>::max());
  every_ = settings.every ? *settings.every : usual;
  for (const double t : settings.snapshot_times) {
    if (first_step == 0 || step_for(t) > first_step) snapshot_steps_.push_back(step_for(t));
  }
  if (snapshot_first) snapshot_steps_.push_back(first_step);
  std::ranges::sort(snapshot_steps_);
}

// The nearest step. Where the step changes, only the first one at or after the time is well
// defined.
long Schedule::step_for(double t) const {
  const double steps = std::clamp((t - first_time_) / dt_, -1e17, 1e17);
  return first_step_ + std::lround(adaptive_ ? std::ceil(steps - 1e-6) : steps);
}

double Schedule::time(long step) const {
  // Where 1/Δt is whole, dividing by it gives 0.85 and not 0.8500000000000001.
  const double rate = std::round(1 / dt_);
  const auto count = static_cast<double>(step - first_step_);
  return first_time_ + (std::abs(rate * dt_ - 1) < 1e-15 ? count / rate : count * dt_);
}

long Schedule::next_snapshot(long step) const {
  const auto listed = std::ranges::upper_bound(snapshot_steps_, step);
  const long next = listed == snapshot_steps_.end() ? std::numeric_limits<long>::max() : *listed;
  if (snapshot_interval_ == 0) return next;
  const double gap = std::max(snapshot_interval_, dt_);
  const long after = first_step_ == 0 ? step : std::max(step, first_step_);
  double count = std::max(0.0, std::floor(time(after) / gap));
  while (step_for(count * gap) <= after) ++count;
  return std::min(next, step_for(count * gap));
}

long Schedule::next_pause(long step) const {
  return std::min({next_multiple(step, every_), next_multiple(step, longest_stride), steps_,
                   next_snapshot(step)});
}

// Powers of two let looks, checks and most samples fall on the same steps.
long Schedule::next_look(long step, double longest_wait, long most_steps) const {
  const double steps = std::clamp(longest_wait / dt_, 1.0, static_cast<double>(most_steps));
  return next_multiple(step, static_cast<long>(std::bit_floor(static_cast<unsigned long>(steps))));
}

}  // namespace wavemap
