// The right-hand side of the radial equation on one mesh, as Odeint wants it.
#pragma once

#include <vector>

#include "wavemap/radial/detail/mesh.hpp"

namespace wavemap::detail {

// θ and then θ_t, each with its ghost nodes.
using RadialState = std::vector<double>;

class RadialEquation {
 public:
  RadialEquation(const RadialMesh& mesh, int winding);

  const RadialMesh& mesh() const { return mesh_; }
  template <class State>
  auto* theta(State& y) const {
    return y.data() + RadialMesh::ghosts;
  }
  template <class State>
  auto* theta_t(State& y) const {
    return theta(y) + mesh_.stored();
  }

  // Near the origin θ goes like r^k, so it has the parity of k.
  void fill_ghosts(RadialState& y) const;
  void operator()(const RadialState& y, RadialState& y_t, double t);
  double steepest_slope(const RadialState& y) const;

 private:
  RadialMesh mesh_;
  int winding_;
  std::vector<double> inverse_spacing_, of_first_, of_sine_, sine_;
};

}  // namespace wavemap::detail
