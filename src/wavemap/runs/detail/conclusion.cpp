#include "wavemap/runs/detail/conclusion.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <limits>
#include <utility>

#include "wavemap/diagnostics/detail/thresholds.hpp"
#include "wavemap/evolve/detail/monitors.hpp"
#include "wavemap/evolve/setup.hpp"
#include "wavemap/evolve/warnings.hpp"

namespace wavemap::detail {
namespace {

Summary summary_of(const Problem& problem, const Tracker& tracker, const EnergyMonitor& energy,
                   const Warn& warn, bool ended) {
  Summary summary;
  summary.record(tracker.fate());
  summary.bubbles = tracker.records();
  if (const BubbleRecord* least = least_of(summary.bubbles)) summary.turn = least->turn;
  if (!ended) return summary;
  warn_of_bubbles(tracker, warn);
  if (energy.has_met_terms() && problem.settings.stop == Stop::fate &&
      tracker.fate().fate() == Fate::bounced) {
    warn(
        "a potential or another term can hold waves back and return them, so this bounce does not "
        "rule out a later collapse; to look for one, raise t-end with stop = collapse");
  }
  if (summary.ending() == Outcome::bounced &&
      tracker.margin_of_bounce() < reading_errors_of(problem.settings, summary).t_fate) {
    warn(
        "the time of the bounce may jump on another grid, since the scale passes through infinity "
        "just as the last of the data arrive; the minimum does not depend on that");
  }
  return summary;
}

}  // namespace

Summary conclude(const Simulation& simulation, const Warn& warn, bool ended) {
  const History& history = simulation.history();
  const Monitors& monitors = monitors_of(simulation);
  warn_of_resolution(simulation, warn);
  warn_of_outcome(simulation, warn);
  const Tracker tracker = history.tracker.until(simulation.settings().t_end);
  // Bubbles and degrees are those of the built-in target.
  const bool on_own_surface = simulation.state().surface != nullptr;
  Summary summary = on_own_surface
                        ? Summary{}
                        : summary_of(simulation.problem(), tracker, monitors.energy, warn, ended);
  summary.record(monitors.constraint.believed(tracker.fate()));
  for (BubbleRecord& bubble : summary.bubbles) {
    if (bubble.t_fate < history.t_strayed) continue;
    bubble.outcome = Fate::undecided;
    if (std::exchange(bubble.t_fate, FateTracker::never) < FateTracker::never)
      bubble.end = BubbleEnd::none;
  }
  summary.degree = on_own_surface ? 0 : history.degree;
  summary.t_unresolved = history.t_unresolved;
  summary.regriddings = history.regriddings;
  summary.energy_regrid = history.energy_regrid;
  summary.at_origin = history.at_origin;
  summary.t = simulation.time();
  summary.steps = history.step;
  summary.points = simulation.grid().points();
  summary.threads = simulation.grid().threads();
  return summary;
}

Summary conclude(const RadialRun& run, const Profile& data, const Warn& warn, bool ended) {
  Summary summary = summary_of(run.problem(), run.tracker(), run.energy_monitor(), warn, ended);
  summary.degree = run.degree();
  summary.t = run.solver().time();
  summary.steps = run.steps();
  run.energy_monitor().warn(run.problem().settings, warn);
  if (run.left_the_cone()) {
    warn(
        "the bubble has outlived the light cone that was kept for its collapse, so the run ends "
        "early; nothing is known of later times");
  }
  // What lies beyond the mesh cannot arrive by t-end. It matters only to the claim that all has.
  if (summary.ending() == Outcome::bounced) {
    const double edge = radial_options(run.problem()).edge;
    warn_of_cut_off(run.energy_monitor().waves, energy_beyond(run.problem(), data, edge), warn);
  }
  return summary;
}

ReadingErrors reading_errors_of(const Settings& settings, const Summary& run) {
  // A function is flat at its minimum, so the place has only half the digits.
  const double flat = std::sqrt(std::numeric_limits<double>::epsilon()) * run.t_scale_min;
  const bool bounced = run.ending() == Outcome::bounced;
  // A bounce hangs on the arrival, which is of second order in the spacing out there, unless it is
  // a bubble's own.
  if (settings.solver == Solver::radial) {
    // The minimum is read off a cubic through steps of about h s, and one that seems to be at the
    // start may lie within the first. The factor is from the calibration.
    const double h = radial_step_of(settings),
                 s = run.scale_min < settings.size ? run.scale_min : 0;
    const double of_bounce = bounced ? 10 * h * h * run.t_fate : 0;
    if (run.t_scale_min == 0) return {h * s, of_bounce, h * h * s};
    return {flat, of_bounce, 200 * std::pow(h, 4) * s};
  }
  if (!bounced) return {flat, 0};
  // In the plane the looks are further apart, so the cubic through them adds to that.
  const double cubic =
      std::pow(threshold::change_between_looks, 4) * std::abs(run.t_fate - run.t_scale_min);
  if (std::ranges::count(run.bubbles, run.t_fate, &BubbleRecord::t_fate) > 0) return {flat, cubic};
  const double spacing = settings.grid == Spacing::uniform ? make_axis(settings).finest()
                                                           : growth_of(settings) * run.t_fate;
  return {flat, cubic + spacing * spacing / (2 * std::max(run.t_fate, spacing))};
}

}  // namespace wavemap::detail
