#include "wavemap/radial/detail/equation.hpp"

#include "wavemap/grid/detail/vectorise.hpp"
#include "wavemap/radial/detail/sine.hpp"

namespace wavemap::detail {
namespace {

// Outgoing ripples run into ever coarser cells. Unless they are damped there, they come back.
constexpr double dissipation = 0.2;

struct Coefficients {
  const double *inverse_spacing, *of_first, *of_sine, *sine;
};

WAVEMAP_VECTORISED void evaluate(Coefficients c, const double* theta, const double* theta_t,
                                 double* rate, double* rate_t, int cells) {
  // [equation]
  for_each_node({1, cells}, [=](int i) {
    const double inverse_j = c.inverse_spacing[i];
    rate_t[i] = inverse_j * inverse_j * second_difference(theta + i) +
                c.of_first[i] * first_difference(theta + i) - c.of_sine[i] * c.sine[i] +
                dissipation * inverse_j * roughness(theta_t + i);
    rate[i] = theta_t[i];
  });
  // [equation]
}

WAVEMAP_VECTORISED double largest_slope(const double* theta, const double* inverse_spacing,
                                        int cells) {
  return max_over({0, cells}, 0,
                  [=](int i) { return std::abs(theta[i + 1] - theta[i]) * inverse_spacing[i]; });
}

}  // namespace

RadialEquation::RadialEquation(const RadialMesh& mesh, int winding)
    : mesh_(mesh), winding_(winding), sine_(mesh.cells) {
  // With J = dr/di, θ_rr = (θ'' - θ' J'/J) / J², and here J'/J = Δξ tanh ξ.
  for (int i = 0; i < mesh.cells; ++i) {
    const double r = mesh.radius(i), j = mesh.spacing(i);
    inverse_spacing_.push_back(1 / j);
    of_first_.push_back(i == 0 ? 0 : 1 / (r * j) - mesh.step * std::tanh(i * mesh.step) / (j * j));
    of_sine_.push_back(i == 0 ? 0 : winding * winding / (2 * r * r));
  }
}

void RadialEquation::fill_ghosts(RadialState& y) const {
  const double parity = winding_ % 2 == 0 ? 1 : -1;
  for (double* f : {theta(y), theta_t(y)}) {
    for (int i = 1; i <= RadialMesh::ghosts; ++i) f[-i] = parity * f[i];
  }
}

// The rates at the origin and from the edge outward are never written, and so stay zero.
void RadialEquation::operator()(const RadialState& y, RadialState& y_t, double /*t*/) {
  sine_of_twice({theta(y), sine_.size()}, sine_);
  evaluate({inverse_spacing_.data(), of_first_.data(), of_sine_.data(), sine_.data()}, theta(y),
           theta_t(y), theta(y_t), theta_t(y_t), mesh_.cells);
  fill_ghosts(y_t);
}

double RadialEquation::steepest_slope(const RadialState& y) const {
  return largest_slope(theta(y), inverse_spacing_.data(), mesh_.cells);
}

}  // namespace wavemap::detail
