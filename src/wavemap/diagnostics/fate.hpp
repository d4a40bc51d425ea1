/// \file
/// Has the solution collapsed, or bounced? The Tracker decides, by the rules of
/// \ref derivations_bubbles.
#pragma once

#include <limits>
#include <span>

namespace wavemap {

/// What has become of a solution.
enum class Fate {
  undecided,  ///< neither of the others, so far
  bounced,    ///< it is subcritical: it has focused and is spreading again, or has dispersed
  collapsed,  ///< it has shrunk past what the solver can follow
};

/// The time by which 99% of the energy can have reached the origin, from the energy that lies
/// `within` each of the rising radii `r`.
double arrival_time(std::span<const double> r, std::span<const double> within);

/// The outcome of a run and its minimum scale, as Tracker::fate() gives them. It can also follow
/// one scale by itself, step by step.
struct FateTracker {
  /// Two neighbouring nodes whose product is below this mark a collapse.
  static constexpr double collapse_alignment = -0.9;
  /// The usual growth of \f$s\f$ that marks a bounce.
  static constexpr double bounce_factor = 1.5;
  /// A value that has not been met.
  static constexpr double never = std::numeric_limits<double>::infinity();

  double arrival = 0;         ///< the arrival_time() of the data
  double scale_min = never;   ///< the minimum \f$s\f$, up to a collapse
  double t_scale_min = 0;     ///< its time
  double t_collapse = never;  ///< when the collapse came, between steps
  double t_bounce = never;    ///< when the bounce came, between steps
  double trough = never;      ///< the minimum \f$s\f$ since the arrival
  double last_t = 0;          ///< the step before
  double last_scale = never;  ///< the step before
  double last_alignment = 1;  ///< the step before

  /// Takes note of one step.
  void observe(double t, double scale, double alignment = 1);
  /// The same, with a bounce judged by `width`, which stays finite where the scale is not.
  void observe(double t, double scale, double alignment, double width);
  /// Takes note of a scale that counts for the minimum alone.
  void note_scale(double t, double scale);
  /// Takes note of a collapse that was seen in another way.
  void collapse(double t);
  /// The outcome so far. A collapse is final; a bounce is withdrawn if \f$s\f$ sinks lower again.
  Fate fate() const {
    if (t_collapse < never) return Fate::collapsed;
    return t_bounce < never ? Fate::bounced : Fate::undecided;
  }
  /// When that outcome came.
  double t_fate() const { return t_collapse < never ? t_collapse : t_bounce; }
};

}  // namespace wavemap
