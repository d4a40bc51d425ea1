/// \file
/// From one Look after another to identities, minima and the outcome. It knows no grid, and serves
/// both solvers. See \ref derivations_bubbles.
#pragma once

#include <cmath>
#include <span>
#include <vector>

#include "wavemap/diagnostics/detail/scale_history.hpp"
#include "wavemap/diagnostics/sighting.hpp"

namespace wavemap {

/// What a Tracker needs to know of the run.
struct TrackingRules {
  double size = 1;             ///< the domain's half side
  double bounce_factor = 1.5;  ///< the growth that counts as a bounce
  double min_scale = 0;        ///< the scale that counts as a collapse, if any does
  bool periodic = false;       ///< whether distances wrap around the domain
};

/// The disc that holds nearly all the energy at the start.
struct EnergyDisc {
  double radius = 0;  ///< also the time by which that energy can have reached the centre
  double x = 0;       ///< the centre of energy
  double y = 0;       ///< the centre of energy
};

/// Follows every bubble of a run, and judges each of them and the whole.
class Tracker {
 public:
  /// Starts a run whose data lie in the `disc`.
  explicit Tracker(const EnergyDisc& disc = {}) : disc_(disc) {}
  /// Goes on from what an earlier release knew of a run.
  explicit Tracker(const FateTracker& fate);

  /// Takes note of a look. Its bubbles get their numbers, and phases without jumps of \f$2\pi\f$.
  void observe(Look& look, const TrackingRules& rules);
  /// Does the same to a look, for the bubbles that are known, and takes no note of it.
  void identify(Look& look, const TrackingRules& rules) const;
  /// Takes note of a collapse of the smallest bubble that the solver has seen for itself.
  void collapse();
  /// Withdraws a collapse at a higher `min_scale` than that of the `rules`.
  void go_deeper(const TrackingRules& rules);

  /// A copy with the scales and minima of the time `t`, which the last step has overshot.
  Tracker until(double t) const;

  /// Whether it has had a look.
  bool has_looked() const { return lead_.inverse.count > 0; }
  /// The longest time that may pass before the next look.
  double longest_wait(const TrackingRules& rules) const;
  /// The same, under its earlier name.
  double patience(const TrackingRules& rules) const { return longest_wait(rules); }

  /// The outcome of the whole run, with its minimum scale.
  FateTracker fate() const;
  /// Whether the run has bounced, but a bubble grows ever more slowly and may yet turn back.
  bool is_slowing() const;
  /// The part of the map's degree that no listed bubble held at the last survey. It withholds a
  /// bounce.
  int missing_degree() const { return missing_degree_; }
  /// Whether every bubble has bounced, and the run has not, because more of the data came later or
  /// are yet to come.
  bool awaits_the_data() const;
  /// How far from the arrival the scale passed through infinity, at the nearest. The time of a
  /// bounce jumps where that is 0.
  double margin_of_bounce() const { return std::abs(lead_.t_turned - arrival_); }
  /// When two neighbouring nodes were first too far apart on the target.
  double t_unresolved() const { return t_unresolved_; }
  /// The smallest thing at the last look.
  const Sighting& smallest() const { return lead_.last; }
  /// The smallest thing in a look. Of mirror images it takes the one that it took last.
  Sighting smallest_of(const Look& look) const;
  /// Whether any bubble is still there.
  bool has_bubbles() const { return !tracks_.empty(); }
  /// The smallest bubble at the last look; or else the place and size of the minimum so far.
  Sighting centre() const;
  /// Where the data lay at the start.
  const EnergyDisc& disc() const { return disc_; }
  /// Calls `visit` with the last Sighting of each bubble that is still there.
  template <class Visit>
  void for_each_bubble(Visit visit) const {
    for (const Track& track : tracks_) visit(track.history.last);
  }
  /// Every bubble that there has been, in the order of their numbers.
  std::vector<BubbleRecord> records() const;

  /// All that it knows, for a checkpoint.
  std::vector<double> numbers() const;
  /// The tracker that gave these numbers(). \throws InputError if none did.
  static Tracker from_numbers(std::span<const double> numbers);

 private:
  struct Track {
    detail::ScaleHistory history;
    detail::Recent alignment;
    double t_first = 0;
    double phase_first = FateTracker::never;  // which formats 3 and 4 did not store
    double furthest = 0;  // the scale at the far end of its present shrinking or growth
    int swings = 0;       // the turns between those two; even while it shrinks
    int partner = 0;      // a bubble of the opposite sign that has vanished beside it
  };

  void follow(Track& track, const Look& look, const Sighting& seen, const TrackingRules& rules);
  void lose(Track track, const Look& look, const TrackingRules& rules);
  BubbleEnd end_of_vanished(const Track& track, const Look& look, const TrackingRules& rules);
  void admit(Look& look, const TrackingRules& rules);
  void follow_smallest(const Look& look, const TrackingRules& rules);
  double t_all_bounced() const;
  static BubbleRecord record_of(const Track& track, BubbleEnd end, int successor = 0);
  template <class Visit>
  void for_each_number(Visit visit, int format);

  EnergyDisc disc_;
  double arrival_ = FateTracker::never;  // until it has come
  double arrival_expected_ = 0;
  detail::ScaleHistory lead_;   // of whatever is smallest
  detail::ScaleHistory width_;  // of Look::width, if there is one
  std::vector<Track> tracks_;   // of the bubbles that are there
  std::vector<Track> collapsed_;
  std::vector<BubbleRecord> gone_;
  int next_id_ = 1, missing_degree_ = 0;
  double alignment_ = 1, t_unresolved_ = FateTracker::never;
};

namespace detail {

// The bubble with the least scale, or null. Of mirror images it takes the first.
const BubbleRecord* least_of(const std::vector<BubbleRecord>& bubbles);

// Whether it is still there, and keeps shrinking and growing.
bool oscillates(const BubbleRecord& bubble);

}  // namespace detail
}  // namespace wavemap
