// What a run in the plane remembers besides its State: a monitor for each job. Each observes the
// run and gives its own warnings.
#pragma once

#include "wavemap/diagnostics/detail/finder.hpp"
#include "wavemap/evolve/detail/energy_monitor.hpp"
#include "wavemap/evolve/detail/refocus.hpp"
#include "wavemap/evolve/simulation.hpp"

namespace wavemap::detail {

// Shows the state to the tracker, and decides when to look again.
struct BubbleMonitor {
  // The ghost nodes must be filled to the Probe's depth. `look` is room for what is seen.
  void observe(const Simulation& run, long step, Finder& finder, Look& look);
  void warn_of_resolution(const Settings& settings, const Warn& warn) const;
  // Bubbles that come after `t_reached` may be the boundary's work.
  void warn_of_symmetry(const Simulation& run, double t_reached, const Warn& warn) const;

  Tracker tracker = Tracker();
  FateTracker fate;  // the tracker's, as far as the ConstraintMonitor believes it
  int degree = 0;
  bool equivariant = true, at_origin = true;
  double x = 0, y = 0, phase = 0;  // of the smallest bubble
  double t_unresolved = FateTracker::never, t_looked = 0, t_surveyed = 0;
  long step_looked = 0, next_look = 0;
};

// Watches whether the map stays on its target.
struct ConstraintMonitor {
  // A look has found this largest |φ|, and the one before it was at `t_before`.
  void observe(const Simulation& run, double phi, double t_before);
  // An outcome is read off a map on the target, so one that came after it had strayed is dropped.
  FateTracker believed(FateTracker fate) const;
  void warn(const FateTracker& fate, const Warn& warn) const;

  double phi_max = 0, t_strayed = FateTracker::never;
  double t_sampled = 0;  // up to which the samples have integrated λψ
};

// Watches when waves meet the boundary, and when its answer can meet a bubble.
struct BoundaryMonitor {
  void observe(const Simulation& run, const BubbleMonitor& bubbles, const EnergyMonitor& energy);
  void warn(const Simulation& run, const FateTracker& fate, const EnergyMonitor& energy,
            const Warn& warn) const;

  bool on_torus = false;
  double t_touched = FateTracker::never, t_reached = FateTracker::never;
};

// Knows where an adaptive grid is fine, and what remaking it has done.
struct GridMonitor {
  // Takes note of how steep the map is at the time `t`, and returns the focus that suits it.
  Focus observe(const std::array<Skyline, 2>& skylines, const Problem& problem, double t);
  void warn(const Warn& warn) const;

  Focus focus;
  long regriddings = 0, step_regridded = 0, next_survey = 0;
  double t_regridded = 0, energy_added = 0, t_crowded = FateTracker::never;
};

struct Monitors {
  // As much as a client's History knows.
  static Monitors from(const History& history);
  // Brings the view up to date, but for its step.
  void show(History& history);
  void remember(Memory& memory);

  BubbleMonitor bubbles;
  ConstraintMonitor constraint;
  BoundaryMonitor boundary;
  EnergyMonitor energy;
  GridMonitor grid;
};

// Tiny steps are sound while the mesh goes on changing, since a bubble that shrinks ends the run
// and one that grows lengthens them. Throws Breakdown if the mesh has been the same for more than
// `steps_allowed` steps, and the time that is left would take more than `most_steps`.
void check_pace(long steps_on_mesh, long steps_allowed, double most_steps, double dt,
                double time_left);

// Memory::keep() for a tracker.
void keep_in(Memory& memory, const char* name, Tracker& tracker);

}  // namespace wavemap::detail
