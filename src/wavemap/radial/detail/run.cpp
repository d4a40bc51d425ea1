#include "wavemap/radial/detail/run.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <tuple>
#include <utility>

#include "wavemap/evolve/detail/monitors.hpp"
#include "wavemap/evolve/simulation.hpp"

namespace wavemap::detail {
namespace {

// The core shrinks with the steepest slope, wherever that is. A potential or a warp can make θ
// diverge on a ring, which is no collapse.
void require_steepest_at_origin(const RadialSolver& solver) {
  const RadialSlice slice = solver.slice();
  double steepest = 0, place = 0;
  for (std::size_t i = 1; i < slice.r.size(); ++i) {
    const double slope =
        std::abs(slice.theta[i] - slice.theta[i - 1]) / (slice.r[i] - slice.r[i - 1]);
    if (slope > steepest) std::tie(steepest, place) = std::pair(slope, slice.r[i]);
  }
  if (place < 1e3 * solver.core()) return;
  throw Breakdown(fmt::format("at t = {:.6g} theta diverges away from the origin, near r = {:.3g}",
                              solver.time(), place),
                  0);
}

}  // namespace

RadialRun::RadialRun(Problem problem, RadialOptions options, const Profile& data)
    : problem_(std::move(problem)),
      rules_(tracking_rules(problem_.settings)),
      options_(std::move(options)),
      data_(radial_data(problem_, data)),
      solver_(data_, options_) {
  const RadialSlice start = solver_.slice();
  std::vector<double> energy(start.r.size());  // of the waves, which a constant in V leaves alone
  for (std::size_t i = 0; i < energy.size(); ++i)
    energy[i] = start.kinetic[i] + start.potential[i] - start.of_V[i];
  if (options_.target == Target::sphere && problem_.equation.is_planar()) {
    const double covered = (std::cos(start.theta.front()) - std::cos(start.theta.back())) / 2;
    degree_ = static_cast<int>(std::lround((data_.mirrored ? -1 : 1) * options_.winding * covered));
  }
  tracker_ = Tracker(EnergyDisc{arrival_time(start.r, energy)});
  observe();
}

void RadialRun::evolve(const RadialObserver& observer) {
  while (true) {
    const double t = solver_.time(), core = solver_.core();
    const bool last = t >= problem_.settings.t_end || left_the_cone() ||
                      ends_at(std::max(problem_.settings.stop, Stop::collapse), tracker_);
    if (observer) observer(solver_, last);
    if (last) break;
    if (observer) step_aside(observer);
    solver_.step(problem_.settings.t_end);
    ++steps_;
    observe();
    // Beside the threshold a bubble is very slow. On a fine mesh with no bubble in it, small
    // steps are given up sooner.
    steps_on_mesh_ = solver_.core() == core ? steps_on_mesh_ + 1 : 0;
    const bool has_bubble = tracker_.smallest().scale < 100 * core;
    check_pace(steps_on_mesh_, has_bubble ? 4'000'000 : 50'000, has_bubble ? 1e10 : 1e7,
               solver_.last_step(), problem_.settings.t_end - t);
  }
  weigh();
}

// A step that was shortened to land on a snapshot time would change all later ones.
void RadialRun::step_aside(const RadialObserver& observer) {
  const double until = std::min(solver_.next_time(), problem_.settings.t_end);
  double t = next_snapshot_time(problem_.settings, solver_.time());
  while (t < until) {
    if (!aside_) aside_.emplace(data_, options_);
    aside_->restore(solver_.state());
    aside_->step(t);
    observer(*aside_, false);
    t = next_snapshot_time(problem_.settings, t);
  }
}

void RadialRun::observe() {
  solver_.sight(look_);
  tracker_.observe(look_, rules_);
  // This ends a collapse that no scale shows, before the steps vanish.
  if (solver_.core() < problem_.settings.min_scale / 100) {
    require_steepest_at_origin(solver_);
    tracker_.collapse();
  }
  if (energy_.is_due(steps_, look_.t)) weigh();
}

// A mesh that has been cut has no balance.
void RadialRun::weigh() {
  if (solver_.horizon() < FateTracker::never) return;
  const RadialSlice slice = solver_.slice();
  const double terms = slice.of_V.back();
  energy_.observe(steps_, solver_.time(), {slice.energy() - terms, terms, slice.energy()},
                  problem_.settings);
}

Look RadialRun::seen_in(const RadialSolver& solver) const {
  if (&solver == &solver_) return look_;
  Look look;
  solver.sight(look);
  tracker_.identify(look, rules_);
  return look;
}

void RadialRun::remember(Memory& memory) {
  memory.keep("step", steps_);
  keep_in(memory, "tracker", tracker_);
  tracker_.go_deeper(rules_);
  energy_.list([&](const char* name, auto& own, auto...) { memory.keep(name, own); });
  const std::vector<double> present = solver_.state();
  std::vector<double> state = present;
  memory.keep("solver", state);
  if (state != present) restore(state);

  // The tracker would not know a bubble again that has just collapsed.
  for (std::size_t k = 0; k < look_.sightings.size(); ++k) {
    memory.keep(fmt::format("seen_{}_id", k), look_.sightings[k].id);
    memory.keep(fmt::format("seen_{}_phase", k), look_.sightings[k].phase);
  }
}

void RadialRun::restore(const std::vector<double>& state) {
  solver_.restore(state);
  if (!tracker_.has_looked()) return observe();  // formats 1 and 2 knew only its outcome
  solver_.sight(look_);
  tracker_.identify(look_, rules_);
}

}  // namespace wavemap::detail
