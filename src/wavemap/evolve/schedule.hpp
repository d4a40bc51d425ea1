/// \file
/// The steps at which something happens. Time is always a count of steps times \f$\Delta t\f$, so
/// no step is lost to round-off.
#pragma once

#include <vector>

#include "wavemap/settings/settings.hpp"

namespace wavemap {

/// The timetable of a run in the plane. It depends on the settings alone, not on threads,
/// processes or interruptions.
class Schedule {
 public:
  /// The most steps between two pauses.
  static constexpr int longest_stride = 32;

  /// The timetable on a grid whose finest spacing is `finest`. An adaptive grid was made after
  /// `first_step` steps, at `first_time`, and if `snapshot_first`, one was due at that step.
  /// \throws InputError if the run would never end.
  Schedule(const Settings& settings, double finest, long first_step = 0, double first_time = 0,
           bool snapshot_first = false);

  /// The time step.
  double dt() const { return dt_; }
  /// The number of steps to `t_end`.
  long steps() const { return steps_; }
  /// The number of steps between samples.
  long every() const { return every_; }
  /// The time after `step` steps.
  double time(long step) const;

  /// Whether the stepper hands over the state after `step` steps, whatever else is due.
  bool checks(long step) const { return (step - first_step_) % longest_stride == 0; }
  /// Whether a sample is due.
  bool samples(long step) const { return (step - first_step_) % every_ == 0; }
  /// Whether a snapshot is due.
  bool snapshots(long step) const { return next_snapshot(step - 1) == step; }
  /// The first step after `step` at which the stepper must hand over the state.
  long next_pause(long step) const;
  /// The step of the next look for bubbles, within the time `longest_wait` and `most_steps` of
  /// `step`.
  long next_look(long step, double longest_wait, long most_steps) const;

 private:
  long next_multiple(long step, long period) const {
    return step + period - (step - first_step_) % period;
  }
  long next_snapshot(long step) const;
  long step_for(double t) const;

  double dt_, first_time_;
  long first_step_, steps_, every_;
  bool adaptive_;
  double snapshot_interval_;
  std::vector<long> snapshot_steps_;
};

}  // namespace wavemap
