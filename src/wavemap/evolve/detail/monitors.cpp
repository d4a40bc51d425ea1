#include "wavemap/evolve/detail/monitors.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "wavemap/diagnostics/detail/thresholds.hpp"
#include "wavemap/diagnostics/spread.hpp"

namespace wavemap::detail {

void BubbleMonitor::observe(const Simulation& run, long step, Finder& finder, Look& look) {
  const Settings& settings = run.problem().settings;
  const State& state = run.state();
  const TrackingRules rules = tracking_rules(settings);
  const long steps = tracker.has_looked() ? step - step_looked : 0;
  const double t = run.time(), dt = run.schedule().dt();
  look.t = t;
  look.interval = static_cast<double>(steps) * dt;

  // Find. Between two surveys of the whole grid, only the known bubbles are sought.
  if (t - t_surveyed >= std::min(threshold::sizes_between_looks * settings.size / 2,
                                 (threshold::steps_between_looks - 0.5) * dt)) {
    finder.find(state, look);
    t_surveyed = t;
  } else {
    finder.find_again(state, tracker, look);
  }
  if (!tracker.has_looked() && state.target == Target::sphere)
    degree = degree_of(run.grid(), state.q);

  // Track. The looks draw apart gradually, so that a cubic through four of them is well posed.
  tracker.observe(look, rules);
  step_looked = step;
  t_looked = t;
  next_look = run.schedule().next_look(step, tracker.longest_wait(rules),
                                       std::clamp(4 * steps, 1L, threshold::steps_between_looks));

  // Read.
  t_unresolved = std::min(t_unresolved, tracker.t_unresolved());
  if (const Sighting centre = tracker.centre(); centre.scale < settings.size) {
    x = centre.x;
    y = centre.y;
    at_origin = std::hypot(x, y) < centre.scale / 100 &&
                (!centre.is_bubble || std::abs(centre.degree) == run.grid().winding());
  }
}

void BubbleMonitor::warn_of_resolution(const Settings& settings, const Warn& warn) const {
  if (t_unresolved == FateTracker::never) return;
  if (settings.grid == Spacing::adaptive) {
    return warn(
        fmt::format("from t = {:.6g} the map is not resolved: somewhere its scale is below "
                    "{} grid spacings; lower growth",
                    t_unresolved, History::resolved_spacings));
  }
  warn(fmt::format(
      "from t = {:.6g} the bubble is not resolved: its scale is below {} grid spacings. "
      "Use --grid adaptive, or refine the grid",
      t_unresolved, History::resolved_spacings));
}

// Every bubble of an equivariant map has the winding number for its degree.
void BubbleMonitor::warn_of_symmetry(const Simulation& run, double t_reached,
                                     const Warn& warn) const {
  if (!equivariant || run.settings().deform != 0) return;
  for (const BubbleRecord& bubble : tracker.records()) {
    if (std::abs(bubble.degree) >= std::abs(run.grid().winding()) ||
        bubble.t_first >= std::min(fate.t_fate(), t_reached))
      continue;
    return warn(fmt::format(
        "the data are equivariant, or nearly so, but the map has lost that symmetry: at t = {:.3g} "
        "there is a bubble of degree {}. The grid may have split one; refine it, or use the radial "
        "solver",
        bubble.t_first, bubble.degree));
  }
}

// Two opposite nodes that are this much too short would not count as a collapse. Free evolution is
// known to stray, and gets a warning. Any other stepper may hold the map on another surface.
void ConstraintMonitor::observe(const Simulation& run, double phi, double t_before) {
  if (!run.state().surface) phi_max = std::max(phi_max, phi);
  if (phi_max < 1 + FateTracker::collapse_alignment) return;
  const MethodInfo& method = run.problem().method();
  if (method.constrained || !method.make) t_strayed = std::min(t_strayed, t_before);
}

FateTracker ConstraintMonitor::believed(FateTracker fate) const {
  if (fate.t_fate() >= t_strayed) fate.t_collapse = fate.t_bounce = FateTracker::never;
  return fate;
}

void ConstraintMonitor::warn(const FateTracker& fate, const Warn& warn) const {
  if (!(phi_max > 0.01)) return;
  warn(fmt::format(
      "the map has left the target, by |phi| = {:.2g} or more{}; refine the grid, or use a "
      "method that keeps the constraint",
      phi_max,
      t_strayed < fate.t_fate()
          ? fmt::format(", so no outcome is given after t = {:.3g}", t_strayed)
          : ""));
}

void BoundaryMonitor::observe(const Simulation& run, const BubbleMonitor& bubbles,
                              const EnergyMonitor& energy) {
  if (on_torus) return;
  if (t_touched == FateTracker::never && touches_boundary(run.grid(), run.state(), energy.waves))
    t_touched = run.time();
  double farthest = std::max(std::abs(bubbles.x), std::abs(bubbles.y));
  bubbles.tracker.for_each_bubble([&](const Sighting& bubble) {
    farthest = std::max({farthest, std::abs(bubble.x), std::abs(bubble.y)});
  });
  const double reached = t_touched + run.settings().size - farthest;
  if (reached <= run.time() && t_reached == FateTracker::never) t_reached = reached;
}

void BoundaryMonitor::warn(const Simulation& run, const FateTracker& fate,
                           const EnergyMonitor& energy, const Warn& warn) const {
  if (std::min(fate.t_fate(), run.time()) > t_reached) {
    warn(
        fmt::format("the boundary may have decided the outcome: from t = {:.3g} on, its influence "
                    "can reach the bubble. Raise size, or lower t-end",
                    t_reached));
  }
  if (energy.has_met_terms() && run.settings().boundary == Boundary::outgoing &&
      t_touched < FateTracker::never) {
    warn(fmt::format(
        "from t = {:.3g} on, the outgoing boundary reflects part of the waves, since a potential "
        "or another term changes their speed; raise size",
        t_touched));
  }
}

Focus GridMonitor::observe(const std::array<Skyline, 2>& skylines, const Problem& problem,
                           double t) {
  const Refocusing wanted = refocus(focus, skylines, problem, t - t_regridded);
  if (!wanted.follows_all) t_crowded = std::min(t_crowded, t);
  return wanted.focus;
}

void GridMonitor::warn(const Warn& warn) const {
  if (t_crowded == FateTracker::never) return;
  warn(fmt::format(
      "from t = {:.6g} the map is steep at more places than the {} along each axis that the "
      "adaptive grid can follow, and it follows the steepest; use a uniform grid",
      t_crowded, focusing::most_cores));
}

void check_pace(long steps_on_mesh, long steps_allowed, double most_steps, double dt,
                double time_left) {
  if (steps_on_mesh <= steps_allowed || time_left < most_steps * dt) return;
  throw Breakdown(fmt::format("the time step has stayed at {:.2g} for {} steps, since something "
                              "that small neither shrinks nor grows, and t-end is {:.2g} steps "
                              "away; lower t-end, or raise min-scale",
                              dt, steps_on_mesh, time_left / dt),
                  0);
}

void keep_in(Memory& memory, const char* name, Tracker& tracker) {
  std::vector<double> numbers = tracker.numbers();
  memory.keep(name, numbers);
  tracker = Tracker::from_numbers(numbers);
}

namespace {

void keep_in(Memory& memory, const char* /*name*/, FateTracker& fate) {
  memory.keep("arrival", fate.arrival);
  memory.keep("scale_min", fate.scale_min);
  memory.keep("t_scale_min", fate.t_scale_min);
  memory.keep("t_collapse", fate.t_collapse);
  memory.keep("t_bounce", fate.t_bounce);
  memory.keep("trough", fate.trough);
  memory.keep("last_t", fate.last_t);
  memory.keep("last_scale", fate.last_scale);
  memory.keep("last_alignment", fate.last_alignment);
}

void keep_in(Memory& memory, const char* /*name*/, Focus& focus) {
  memory.keep("focus_level", focus.level);
  memory.keep("focus_x", focus.x);
  memory.keep("focus_y", focus.y);
  std::vector<double> zones{static_cast<double>(focus.others.size())};
  for (const Focus& zone : focus.others)
    zones.insert(zones.end(), {static_cast<double>(zone.level), zone.x, zone.y});
  memory.keep("zones", zones);
  focus.others.clear();
  for (std::size_t k = 1; k + 2 < zones.size(); k += 3)
    focus.others.push_back({static_cast<int>(zones[k]), zones[k + 1], zones[k + 2]});
}

template <class Number>
void keep_in(Memory& memory, const char* name, Number& number) {
  memory.keep(name, number);
}

// All that the monitors know: its name in a checkpoint, and the member of History that shows it.
template <class Keep>
void list_all(Monitors& monitors, Keep keep) {
  auto& [bubbles, constraint, boundary, energy, grid] = monitors;
  keep("tracker", bubbles.tracker, &History::tracker);
  keep("fate", bubbles.fate, &History::fate);
  keep("degree", bubbles.degree, &History::degree);
  keep("equivariant", bubbles.equivariant, &History::equivariant);
  keep("at_origin", bubbles.at_origin, &History::at_origin);
  keep("bubble_x", bubbles.x, &History::bubble_x);
  keep("bubble_y", bubbles.y, &History::bubble_y);
  keep("phase", bubbles.phase, &History::phase);
  keep("t_unresolved", bubbles.t_unresolved, &History::t_unresolved);
  keep("t_looked", bubbles.t_looked, &History::t_looked);
  keep("t_surveyed", bubbles.t_surveyed, &History::t_surveyed);
  keep("step_looked", bubbles.step_looked, &History::step_looked);
  keep("next_look", bubbles.next_look, &History::next_look);
  keep("phi_max", constraint.phi_max, &History::phi_max);
  keep("t_strayed", constraint.t_strayed, &History::t_strayed);
  keep("t_sampled", constraint.t_sampled, &History::t_sampled);
  keep("on_torus", boundary.on_torus, &History::on_torus);
  keep("t_touched", boundary.t_touched, &History::t_touched);
  keep("t_reached", boundary.t_reached, &History::t_reached);
  energy.list(keep);
  keep("focus", grid.focus, &History::focus);
  keep("regriddings", grid.regriddings, &History::regriddings);
  keep("step_regridded", grid.step_regridded, &History::step_regridded);
  keep("next_survey", grid.next_survey, &History::next_survey);
  keep("t_regridded", grid.t_regridded, &History::t_regridded);
  keep("energy_regrid", grid.energy_added, &History::energy_regrid);
  keep("t_crowded", grid.t_crowded, &History::t_crowded);
}

}  // namespace

Monitors Monitors::from(const History& history) {
  Monitors monitors;
  list_all(monitors, [&](const char*, auto& own, auto... shown) { ((own = history.*shown), ...); });
  return monitors;
}

void Monitors::show(History& history) {
  list_all(*this,
           [&](const char*, const auto& own, auto... shown) { ((history.*shown = own), ...); });
}

void Monitors::remember(Memory& memory) {
  list_all(*this, [&](const char* name, auto& own, auto...) { keep_in(memory, name, own); });
}

}  // namespace wavemap::detail
