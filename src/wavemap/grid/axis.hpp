/// \file
/// One coordinate axis: its nodes, its quadrature and its difference weights.
///
/// An axis is the image of the integers \f$\xi\f$ under a map \f$x(\xi)\f$ with spacing
/// \f$J = dx/d\xi\f$. With the weights \f$c\f$ of Differences for the neighbours \f$k\f$ of node
/// \f$i\f$, the second derivative is
/// \f[ (Lf)_i = \frac1{J_i} \sum_k c_k \frac{f_k - f_i}{\sqrt{J_i J_k}} . \f]
/// It has their order and is symmetric under the weights \f$J\f$. At order 4 and constant \f$J\f$
/// it is the paper's five-point formula. See \ref derivations_discretisation and \ref
/// beyond_graded.
#pragma once

#include <array>
#include <vector>

#include "wavemap/grid/differences.hpp"

namespace wavemap {

/// The part of the plane that the grid covers.
enum class Domain {
  full,     ///< \f$[-L, L]^2\f$
  quarter,  ///< \f$[0, L]^2\f$, with the rest given by reflection
};

/// What happens at the boundary.
enum class Boundary {
  neumann,   ///< no normal derivative: waves are reflected
  periodic,  ///< opposite sides are the same line
  outgoing,  ///< Sommerfeld's condition: waves leave (see OutgoingBoundary)
};

/// The square and its boundary.
struct Extent {
  Domain domain = Domain::full;           ///< all of the square or a quarter
  double size = 1;                        ///< the half side \f$L\f$
  Boundary boundary = Boundary::neumann;  ///< the boundary
};

/// The shape of a graded axis.
struct Grading {
  double finest = 1e-4;   ///< the spacing at the origin
  double growth = 0.025;  ///< the most by which a spacing exceeds the one before, as a fraction
};

/// The nodes \f$0 \le i < N\f$ of an axis, and `margin` ghost nodes beyond each end.
class Axis {
 public:
  /// Ghost nodes on each side. A stencil needs reach(); several steps in one pass need more.
  static constexpr int margin = 32;

  /// The node whose value a ghost node repeats.
  struct Image {
    int node;      ///< its index
    bool flipped;  ///< whether odd components change sign on the way
  };

  /// `points` equally spaced nodes. \throws InputError if the origin is not one of them.
  static Axis uniform(const Extent& extent, int points);

  /// Nodes that crowd towards the origin, the last exactly on the boundary.
  static Axis graded(const Extent& extent, const Grading& grading);

  /// Two axes of as many nodes, which crowd towards `x` and `y`. On the quarter both must be 0.
  static std::array<Axis, 2> graded_around(const Extent& extent, const Grading& grading, double x,
                                           double y);

  /// The nodes `x`, which rise from one end of the extent to the other, of a smooth map with the
  /// `spacings` \f$J\f$ there. None of them may be less than `finest`.
  static Axis from_nodes(const Extent& extent, double finest, std::vector<double> x,
                         const std::vector<double>& spacings);

  /// The same nodes with differences of another order; a new axis has order 4.
  /// \throws InputError unless the order is 4 or 8.
  Axis of_order(int order) const;

  /// The order of its differences.
  int order() const { return 2 * reach_; }
  /// The neighbours that they read on each side.
  int reach() const { return reach_; }
  /// The square and its boundary.
  const Extent& extent() const { return extent_; }
  /// Whether all spacings are equal.
  bool is_uniform() const { return uniform_; }
  /// The number of nodes, \f$N\f$.
  int points() const { return static_cast<int>(x_.size()); }
  /// The node at \f$x = 0\f$, unless the axis is graded around another place.
  int origin() const { return extent_.domain == Domain::full ? points() / 2 : 0; }
  /// The node nearest to `x`.
  int nearest(double x) const;
  /// The coordinates of all nodes.
  const std::vector<double>& x() const { return x_; }
  /// The trapezoid weights. On the quarter they are doubled, so integrals cover the whole square.
  const std::vector<double>& weights() const { return weights_; }
  /// The spacing \f$J_i\f$ at a node or ghost node.
  double spacing(int i) const { return spacing_[margin + i]; }
  /// The finest spacing, which sets the time step.
  double finest() const { return finest_; }
  /// Where node or ghost node `i` takes its value from.
  Image image(int i) const { return images_[margin + i]; }

  /// The weights of \f$f_{i+k} - f_i\f$ in the second derivative, for 0 < |k| ≤ reach(), indexed by
  /// i. For k = 0 it is minus their sum, the weight of \f$f_i\f$ itself.
  const double* coupling(int k) const { return &coupling_[longest_reach + k][margin]; }
  /// The factors of the first derivative, indexed by i: \f$1/J_i\f$ over Differences::denominator.
  const double* slope() const { return &slope_[margin]; }

 private:
  /// Builds an axis from its nodes and spacings.
  Axis(const Extent& extent, double finest, std::vector<double> x, const std::vector<double>& j);

  Image find_image(int i) const;
  void set_reach(int reach);

  Extent extent_;
  bool uniform_;
  int reach_ = 0;
  double finest_;
  std::vector<double> x_, weights_, spacing_, slope_;
  std::array<std::vector<double>, 2 * longest_reach + 1> coupling_;
  std::vector<Image> images_;
};

}  // namespace wavemap
