/// \file
/// What a solver's state shows of its bubbles, as plain numbers. See \ref derivations_bubbles.
#pragma once

#include <optional>
#include <vector>

#include "wavemap/diagnostics/fate.hpp"

namespace wavemap {

/// A place where the map concentrates, at one instant.
struct Sighting {
  double x = 0;                       ///< its centre
  double y = 0;                       ///< its centre
  double scale = FateTracker::never;  ///< that of the harmonic map which it resembles
  int degree = 1;                     ///< of that map; negative for an antibubble
  double phase = 0;                   ///< the angle by which it is turned about its centre's value
  bool is_bubble = true;  ///< whether it reaches the equator; if not, it is a weak focus
  double radius = 0;      ///< of the lobe in which its degree is densest
  double extent = FateTracker::never;   ///< the length that a grid must resolve around the centre
  double alignment = 1;                 ///< the least \f$U\cdot U'\f$ of neighbouring nodes in it
  int id = 0;                           ///< a bubble's number, from 1, once a Tracker knows it
  double spacing = FateTracker::never;  ///< that of the grid there
};

/// All that is seen at one instant.
struct Look {
  double t = 0;         ///< the time
  double interval = 0;  ///< the time since the last look, which `t` may be too coarse to show
  std::vector<Sighting> sightings = {};  ///< every bubble, and perhaps a weak focus
  double alignment = 1;  ///< the least \f$U\cdot U'\f$ of any two neighbouring nodes
  /// The part of the map's degree that no listed bubble holds, if the whole map was surveyed.
  std::optional<int> missing_degree = {};
  double horizon =
      FateTracker::never;  ///< the distance from the origin beyond which nothing is seen
  /// Where no bubbles are sought: the shortest length of all that is not moving outward. A bounce
  /// waits for it to grow too, since the scale at the origin also grows when the map changes sign.
  double width = FateTracker::never;
};

/// How a bubble's life has ended.
enum class BubbleEnd {
  none,         ///< it has not
  collapsed,    ///< it has shrunk past what the solver can follow
  annihilated,  ///< it has met a bubble of the opposite sign, and both are gone
  merged,       ///< it has become part of its successor, or has split into that and others
  dissolved,    ///< it has spread until it was no bubble
  left,         ///< it has reached the edge of the domain
};

/// The life of one bubble so far.
struct BubbleRecord {
  int id = 0;                             ///< its number, from 1
  int degree = 1;                         ///< negative for an antibubble
  double x = 0;                           ///< where its scale was least
  double y = 0;                           ///< where its scale was least
  double scale_min = FateTracker::never;  ///< that scale
  double t_scale_min = 0;                 ///< its time
  Fate outcome = Fate::undecided;         ///< one that merges or splits keeps what it had
  double t_fate = FateTracker::never;     ///< when that came
  double t_first = 0;                     ///< when it was first seen
  double t_last = 0;                      ///< when it was last seen
  int successor = 0;  ///< the bubble that it merged into, or the first that it split into; or 0
  double turn = FateTracker::never;  ///< the change of its phase since it was first seen
  BubbleEnd end = BubbleEnd::none;   ///< how it has ended
  int oscillations = 0;              ///< how often it has grown and then shrunk again
};

}  // namespace wavemap
