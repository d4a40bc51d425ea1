// What a run in the plane remembers besides its State: a monitor for each job. Each observes the
// run, gives its own warnings, and lists what it knows. One list serves the checkpoint, whose
// format the names are, and the member of History that shows the value to clients, if one does.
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

  template <class Keep>
  void list(Keep keep) {
    keep("tracker", tracker, &History::tracker);
    keep("fate", fate, &History::fate);
    keep("degree", degree, &History::degree);
    keep("equivariant", equivariant, &History::equivariant);
    keep("at_origin", at_origin, &History::at_origin);
    keep("bubble_x", x, &History::bubble_x);
    keep("bubble_y", y, &History::bubble_y);
    keep("phase", phase, &History::phase);
    keep("t_unresolved", t_unresolved, &History::t_unresolved);
    keep("t_looked", t_looked, &History::t_looked);
    keep("t_surveyed", t_surveyed, &History::t_surveyed);
    keep("step_looked", step_looked, &History::step_looked);
    keep("next_look", next_look, &History::next_look);
  }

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

  template <class Keep>
  void list(Keep keep) {
    keep("phi_max", phi_max, &History::phi_max);
    keep("t_strayed", t_strayed, &History::t_strayed);
    keep("t_sampled", t_sampled, &History::t_sampled);
  }

  double phi_max = 0, t_strayed = FateTracker::never;
  double t_sampled = 0;  // up to which the samples have integrated λψ
};

// Watches when waves meet the boundary, and when its answer can meet a bubble.
struct BoundaryMonitor {
  void observe(const Simulation& run, const BubbleMonitor& bubbles, const EnergyMonitor& energy);
  void warn(const Simulation& run, const FateTracker& fate, const EnergyMonitor& energy,
            const Warn& warn) const;

  template <class Keep>
  void list(Keep keep) {
    keep("on_torus", on_torus, &History::on_torus);
    keep("t_touched", t_touched, &History::t_touched);
    keep("t_reached", t_reached, &History::t_reached);
  }

  bool on_torus = false;
  double t_touched = FateTracker::never, t_reached = FateTracker::never;
};

// Knows where an adaptive grid is fine, and what remaking it has done.
struct GridMonitor {
  // Takes note of how steep the map is at the time `t`, and returns the focus that suits it.
  Focus observe(const std::array<Skyline, 2>& skylines, const Problem& problem, double t);
  void warn(const Warn& warn) const;

  template <class Keep>
  void list(Keep keep) {
    keep("focus", focus, &History::focus);
    keep("regriddings", regriddings, &History::regriddings);
    keep("step_regridded", step_regridded, &History::step_regridded);
    keep("next_survey", next_survey, &History::next_survey);
    keep("t_regridded", t_regridded, &History::t_regridded);
    keep("energy_regrid", energy_added, &History::energy_regrid);
    keep("t_crowded", t_crowded, &History::t_crowded);
  }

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

  template <class Keep>
  void list(Keep keep) {
    bubbles.list(keep);
    constraint.list(keep);
    boundary.list(keep);
    energy.list(keep);
    grid.list(keep);
  }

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
