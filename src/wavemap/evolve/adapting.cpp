// The part of a Simulation that remakes an adaptive grid where the map is steep.

#include <fmt/format.h>

#include <algorithm>

#include "wavemap/diagnostics/detail/thresholds.hpp"
#include "wavemap/evolve/detail/monitors.hpp"
#include "wavemap/evolve/detail/refocus.hpp"
#include "wavemap/evolve/setup.hpp"
#include "wavemap/evolve/simulation.hpp"
#include "wavemap/grid/ghosts.hpp"
#include "wavemap/grid/transfer.hpp"
#include "wavemap/model/imported.hpp"

namespace wavemap {
namespace {

// Interpolation leaves both constraints by a little, so the result is projected onto them.
State transferred(const Grid& from, const State& state, const Grid& to) {
  State moved;
  moved.q = transfer(from, state.q, to);
  moved.p = transfer(from, state.p, to);
  moved.energy_correction = state.energy_correction;
  moved.energy_flux = state.energy_flux;
  moved.equation() = state.equation();
  project(to, moved);
  return moved;
}

}  // namespace

void Simulation::start(const Grid& grid, const State& state) {
  State own = state;
  own.equation() = problem_.equation;
  // The coarse grid of a fresh start could step over a bubble that the state's own grid resolves.
  Focus focus;
  fill_ghosts(grid, own.q);
  if (is_adaptive())
    focus = detail::refocus({}, detail::survey(grid, own).skylines, problem_, 0).focus;
  begin([&] { return transferred(grid, own, grid_); }, focus);
}

// The data are sampled on ever finer cores, until the grid suits what it shows. A jump is steeper
// on each of them, until it asks for too many. No grid resolves it, so the first will do.
void Simulation::close_in(const std::function<void(const Focus&)>& sample_on) {
  constexpr int most_attempts = 20;  // each gains a factor of 4 or more
  const detail::GridMonitor& monitor = monitors_->grid;
  const Focus first = monitor.focus;
  for (int attempt = 0; attempt < most_attempts; ++attempt) {
    const auto [focus, follows_all] =
        detail::refocus(monitor.focus, detail::survey_of_data(grid_, state_).skylines, problem_, 0);
    if (!follows_all) {
      sample_on(first);
      monitors_->grid.t_crowded = 0;
    }
    if (!follows_all || focus == monitor.focus) return;
    sample_on(focus);
  }
}

void Simulation::use_grid(Grid grid, bool snapshot_due) {
  stepper_.reset();
  balance_.reset();
  grid_ = std::move(grid);
  schedule_ = {settings_, grid_.axis().finest(), monitors_->grid.step_regridded,
               monitors_->grid.t_regridded, snapshot_due};
  trace_.assign(Schedule::longest_stride, AxisLine(grid_.points()));
}

void Simulation::adapt() {
  detail::GridMonitor& monitor = monitors_->grid;
  fill_ghosts(grid_, state_.q, 1);
  const auto [skylines, speed] = detail::survey(grid_, state_);
  const Focus focus = monitor.observe(skylines, problem_, time());
  if (focus != monitor.focus) regrid(focus);

  const double wait = std::min(detail::focusing::turn_between_surveys / speed,
                               detail::focusing::cores_between_surveys * core_of(focus, settings_));
  monitor.next_survey = schedule_.next_look(step_, wait, Schedule::longest_stride);
  show();
  detail::check_pace(step_ - monitor.step_regridded, 200'000, 1e9, schedule_.dt(),
                     settings_.t_end - time());
}

void Simulation::regrid(const Focus& focus) {
  detail::GridMonitor& monitor = monitors_->grid;
  detail::BubbleMonitor& bubbles = monitors_->bubbles;
  // The time between two looks is counted in steps of one length.
  if (bubbles.step_looked < step_) look();
  fill_ghosts(grid_, state_.q);
  const double energy = balance().energy_discrete;
  Grid grid = [&] {
    try {
      return make_grid(problem_, focus, grid_.team());
    } catch (const InputError& error) {
      throw Breakdown(fmt::format("at t = {:.8g}, {}", time(), error.what()), 0);
    }
  }();
  state_ = transferred(grid_, state_, grid);

  const long steps_to_look = bubbles.next_look - step_;
  monitor.focus = focus;
  monitor.t_regridded = time();
  monitor.step_regridded = step_;
  ++monitor.regriddings;
  use_grid(std::move(grid), schedule_.snapshots(step_));
  bubbles.next_look =
      schedule_.next_look(step_, bubbles.tracker.longest_wait(tracking_rules(settings_)),
                          std::min(2 * steps_to_look, detail::threshold::steps_between_looks));
  fill_ghosts(grid_, state_.q);
  monitor.energy_added += balance().energy_discrete - energy;
}

}  // namespace wavemap
