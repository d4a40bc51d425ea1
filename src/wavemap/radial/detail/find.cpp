// The bubbles of a radial state, at one instant.

#include <algorithm>
#include <numbers>

#include "wavemap/diagnostics/detail/profile.hpp"
#include "wavemap/radial/detail/equation.hpp"

namespace wavemap::detail {
namespace {

using std::numbers::pi;

// A radial state as a function of the fractional index.
struct Meridian {
  const RadialEquation& equation;
  const RadialState& y;
  const RadialMesh& mesh = equation.mesh();
  bool has_angle = equation.system().fields == 1;
  const double* polar = equation.field(y, has_angle ? 0 : 2);  // θ or w

  // A cubic is exact enough here, and this is done at every step.
  double at(const double* f, double index) const {
    const int i = std::clamp(static_cast<int>(index), 0, mesh.cells - 1);
    const double x = std::min(index - i, 1.0);
    return (x - 1) * x * ((x + 1) * f[i + 2] - (x - 2) * f[i - 1]) / 6 +
           (x + 1) * (x - 2) * ((x - 1) * f[i] - x * f[i + 1]) / 2;
  }
  // The cosine of the angle from the value at the origin.
  double w(double index) const {
    const double f = at(polar, index);
    if (!has_angle) return polar[0] * f;
    return equation.system().equation.target == Target::sphere ? std::cos(f) : std::cosh(f);
  }
  bool is_beyond_equator(int i) const {
    return has_angle ? ((static_cast<long>(std::abs(polar[i]) * (2 / pi)) + 1) & 2) != 0
                     : polar[0] * polar[i] < 0;
  }
  double w_at_radius(double r) const { return w(mesh.index_of(r)); }
  // Whether it gets well past the equator, from the node `i` on, before it turns back.
  bool reaches_far_side(int i, int stride, int inside) const {
    while (i < mesh.cells && is_beyond_equator(i) == (inside > 0)) {
      if (inside * w(i) < threshold::far_side) return true;
      i += stride;
    }
    return false;
  }
  bool is_slow(double index, double r) const {
    const double slope =
        (at(polar, index + 0.5) - at(polar, index - 0.5)) / (std::hypot(mesh.core, r) * mesh.step);
    const double rate = at(equation.rate(y, has_angle ? 0 : 2), index);
    return std::abs(rate) < threshold::fastest_outer_bubble * std::abs(slope);
  }
  double phase(double index) const {
    const double first = at(equation.field(y, 0), index);
    return has_angle ? std::atan2(0, std::sin(first))
                     : std::atan2(at(equation.field(y, 1), index), first);
  }
};

}  // namespace

void find_radial(const RadialEquation& equation, const RadialState& y, const RadialBubble& inner,
                 std::vector<Sighting>& sightings) {
  const Meridian line{equation, y};
  const RadialMesh& mesh = line.mesh;
  const int k = equation.system().winding;
  const int north =
      (line.has_angle ? std::cos(equation.system().pole) : line.polar[0]) > 0 ? 1 : -1;
  sightings.clear();
  if (!equation.system().equation.is_planar())
    return sightings.push_back(
        {.scale = inner.scale, .degree = k, .phase = inner.phase, .is_bubble = false});

  const auto w = [&](double r) { return line.w_at_radius(r); };

  // A bubble is many nodes wide, so a few will find each crossing of the equator.
  const int stride = std::max(1, static_cast<int>(0.1 / k / mesh.step));
  Crossings crossings;
  int inside = 1;                // the sign of w before the next one
  double formed = 0, depth = 0;  // of the first: its scale as a bubble, and how far it goes
  for (int i = stride; i < mesh.cells && equation.system().equation.target == Target::sphere;
       i += stride) {
    if (line.is_beyond_equator(i) == (inside < 0)) continue;
    const bool first = formed == 0;
    const double index = first && k > 1 && inner.scale < FateTracker::never
                             ? mesh.index_of(inner.scale)
                             : root_between([&](double at) { return line.w(at); }, i - stride, i);
    const double r = mesh.core * std::sinh(index * mesh.step), phase = line.phase(index);
    bool is_bubble = crossings.turns_back(phase)
                         ? line.is_slow(index, r) && has_harmonic_shape(w, r, k, inside)
                         : line.reaches_far_side(i, stride, inside);
    if (first) {
      formed = k == 1 ? scale_of_degree_one(inner.scale, r) : r;
      depth = is_bubble ? -1 : depth_beyond(r, mesh.radius(mesh.cells), k, w, w);
      is_bubble = depth < threshold::far_side;
    }
    if (is_bubble) {
      sightings.push_back({.scale = first ? formed : r,
                           .degree = north * inside * k,
                           .phase = first ? inner.phase : phase});
    }
    inside = -inside;
  }

  // A centre that is too sharp for its bubble is a weak focus inside it.
  if (depth < threshold::far_side && !(k == 1 && inner.scale < formed)) return;
  const double weak =
      k == 1 ? inner.scale : scale_of_weak_pulse(w, k, mesh.core / 64, mesh.radius(mesh.cells));
  const double scale = k == 1 && weak <= formed ? weak : blended_scale(weak, formed, depth);
  if (sightings.empty() || scale < sightings[0].scale)
    sightings.push_back(
        {.scale = scale, .degree = k, .phase = k == 1 ? inner.phase : 0, .is_bubble = false});
}

}  // namespace wavemap::detail
