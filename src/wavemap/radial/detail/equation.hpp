// A radial state on one mesh: its right-hand side, as Odeint wants it, and its measures.
#pragma once

#include <span>
#include <vector>

#include "wavemap/model/equation.hpp"
#include "wavemap/radial/detail/mesh.hpp"
#include "wavemap/radial/solver.hpp"

namespace wavemap::detail {

// The fields and then their rates, each with its ghost nodes.
using RadialState = std::vector<double>;

// What is evolved: the angle θ, or for a map that leaves its meridian the three components.
struct RadialSystem {
  int winding = 1;
  Equation equation = {};
  int fields = 1;
  double pole = 0;        // θ at the origin, a multiple of π. What is evolved is θ - pole.
  double angle_unit = 1;  // see angle_unit_of(). Scales and slopes count θ in it.
};

class RadialEquation {
 public:
  // The mesh measures lengths in this `unit`, which matters only to a potential.
  RadialEquation(const RadialMesh& mesh, const RadialSystem& system, double unit = 1);

  const RadialMesh& mesh() const { return mesh_; }
  const RadialSystem& system() const { return system_; }
  double unit() const { return unit_; }
  // The mesh's radius and spacing at a node, from a table.
  double radius(int i) const { return radius_[i]; }
  double spacing(int i) const { return spacing_[i]; }
  // NOLINTNEXTLINE(*-braced-init-list)
  RadialState zeros() const { return RadialState(2L * system_.fields * mesh_.stored()); }
  template <class State>
  auto* field(State& y, int f) const {
    return y.data() + RadialMesh::ghosts + long{f} * mesh_.stored();
  }
  template <class State>
  auto* rate(State& y, int f) const {
    return field(y, system_.fields + f);
  }

  // Near the origin θ, u and v go like r^k, so they have the parity of k. w is even.
  void fill_ghosts(RadialState& y) const;
  // Puts the three components back on the target, which a step of RK4 leaves by a little.
  void project(RadialState& y) const;
  void operator()(const RadialState& y, RadialState& y_t, double t);
  double steepest_slope(const RadialState& y) const;
  // The largest |θ_r + θ_t|, which leaves out the waves that move outward.
  double steepest_ingoing(const RadialState& y) const;
  // The potential, or its slope, at the nodes from the origin on.
  void apply(const OfAngle::Rows& function, const RadialState& y, std::span<double> result) const;
  // The square of the fastest oscillation that the potential adds; NaN if it is not finite.
  double stiffness(const RadialState& y) const;

 private:
  RadialMesh mesh_;
  RadialSystem system_;
  double unit_;
  std::vector<double> radius_, spacing_, inverse_spacing_, of_first_, of_warp_, values_;
};

// What is read off a state, in the units of its mesh.
struct RadialBubble {
  double scale, speed, phase;
};

RadialBubble bubble_of(const RadialEquation& equation, const RadialState& y);

// Lists the bubbles from the inside out, with a weak focus if there is one.
// `inner` is bubble_of() the state.
void find_radial(const RadialEquation& equation, const RadialState& y, const RadialBubble& inner,
                 std::vector<Sighting>& sightings);

// θ counts from the pole at the origin. The energies are in true units.
RadialSlice slice_of(const RadialEquation& equation, const RadialState& y);

}  // namespace wavemap::detail
