/// \file
/// Stored states as pictures.
#pragma once

#include <filesystem>
#include <optional>
#include <vector>

#include "wavemap/evolve/simulation.hpp"
#include "wavemap/plot/figure.hpp"

namespace wavemap {

/// What a heat map shows.
enum class Quantity {
  w,               ///< the third component
  energy_density,  ///< \f$(|U_t|^2 + |\nabla U|^2)/2\f$
  map,             ///< the map itself: its azimuth as the hue, and \f$w\f$ as the lightness
};

/// A stored state along the row of nodes that leads from its smallest bubble towards positive x.
struct Cut {
  double t = 0;                       ///< its time
  double scale = FateTracker::never;  ///< that of the bubble, if there is one
  int winding = 1;                    ///< the size of the bubble's degree
  Target target = Target::sphere;     ///< where the map has its values
  std::vector<double> r = {};         ///< the distances from the bubble, or else from the origin
  std::vector<Point> points = {};     ///< the map and its velocity there
};

/// That of a snapshot or checkpoint. \throws InputError
Cut cut_along_x(const std::filesystem::path& snapshot);

/// A snapshot or checkpoint as a panel with a heat map, mirrored to the whole square if it is a
/// quarter. It shows `half_side` around the origin, or all of the grid. Nothing is interpolated: a
/// pixel shows the nearest node, or the most extreme of those that it covers. \throws InputError
Panel heat_map(const std::filesystem::path& snapshot, Quantity quantity,
               std::optional<double> half_side = {}, int pixels = 301);

/// The same for `half_side` around \f$(x, y)\f$, of a run at a sample, in one process.
Panel heat_map(const Simulation& simulation, Quantity quantity, double half_side, double x = 0,
               double y = 0, int pixels = 301);

/// The same for `half_side` around a stored state's smallest bubble. If it has none, the view is
/// where its run last had one, or at the data's centre of energy if that bubble has annihilated or
/// left. Without either it is at the origin.
Panel close_up(const std::filesystem::path& snapshot, Quantity quantity, double half_side,
               int pixels = 301);

/// The same around the bubble, out to `scales` times its scale. The axes count from its centre, in
/// units of that scale.
Panel bubble_picture(const std::filesystem::path& snapshot, Quantity quantity, double scales,
                     int pixels = 301);

namespace detail {

// The same for `half_side` around any point.
Panel view_around(const std::filesystem::path& snapshot, Quantity quantity, double half_side,
                  double x, double y);

}  // namespace detail
}  // namespace wavemap
