// A radial solver with its monitors, a step at a time, so that a run can be stored and resumed.
#pragma once

#include <optional>
#include <vector>

#include "wavemap/diagnostics/tracker.hpp"
#include "wavemap/evolve/detail/energy_monitor.hpp"
#include "wavemap/radial/evolution.hpp"

namespace wavemap::detail {

class RadialRun {
 public:
  RadialRun(Problem problem, RadialOptions options, const Profile& data);
  RadialRun(const Problem& problem, const Profile& data)
      : RadialRun(problem, radial_options(problem), data) {}

  // Evolves to the end. The observer hears of the present state first. At a snapshot time it hears
  // of another solver, which has taken a short step aside.
  void evolve(const RadialObserver& observer);

  const Problem& problem() const { return problem_; }
  const RadialSolver& solver() const { return solver_; }
  const Tracker& tracker() const { return tracker_; }
  // What one of the two solvers shows, with the bubbles' numbers.
  Look seen_in(const RadialSolver& solver) const;
  int degree() const { return degree_; }
  // The whole energy at the start.
  double energy() const { return energy_.balance; }
  const EnergyMonitor& energy_monitor() const { return energy_; }
  // Whether it ended because the bubble outlived the part of the mesh that was kept.
  bool left_the_cone() const { return solver_.horizon() < 3 * solver_.core(); }
  long steps() const { return steps_; }

  // Stores the run, or goes on from a stored one, whichever the memory does.
  void remember(Memory& memory);

 private:
  void restore(const std::vector<double>& state);
  void observe();
  void weigh();
  void step_aside(const RadialObserver& observer);

  Problem problem_;
  TrackingRules rules_;
  RadialOptions options_;
  RadialData data_;
  RadialSolver solver_;
  std::optional<RadialSolver> aside_;
  Tracker tracker_;
  Look look_;
  int degree_ = 0;
  EnergyMonitor energy_;
  long steps_ = 0, steps_on_mesh_ = 0;
};

}  // namespace wavemap::detail
