// The graded map, dx/dξ = d √(a² + x²) / √(1 + x²/b²). The spacing is the constant d·a inside the
// core |x| < a, grows by the fraction d a node up to |x| = b, and levels off at d·b.

#include <algorithm>
#include <boost/math/quadrature/gauss_kronrod.hpp>
#include <boost/math/tools/roots.hpp>
#include <cmath>

#include "wavemap/errors.hpp"
#include "wavemap/grid/axis.hpp"

namespace wavemap {
namespace {

struct GradedMap {
  double a, b, d;

  // [map]
  double spacing(double x) const { return d * std::hypot(a, x) / std::hypot(1.0, x / b); }
  // [map]

  // The number of cells between two points. With x = a sinh z the integrand is smooth and tame.
  double cells(double from, double to) const {
    const auto density = [&](double z) { return std::hypot(1.0, a * std::sinh(z) / b) / d; };
    return boost::math::quadrature::gauss_kronrod<double, 31>::integrate(
        density, std::asinh(from / a), std::asinh(to / a), 6, 1e-13);
  }
};

template <class Function>
double root_between(Function f, double low, double high) {
  std::uintmax_t iterations = 100;
  const auto [left, right] = boost::math::tools::toms748_solve(
      f, low, high, boost::math::tools::eps_tolerance<double>(), iterations);
  return (left + right) / 2;
}

}  // namespace

Axis Axis::graded(const Extent& extent, const Grading& grading) {
  const double size = extent.size;
  if (!(grading.finest > 0 && grading.finest <= size / 8 && grading.growth > 0)) {
    throw InputError("a graded grid needs 0 < finest <= size / 8, and growth > 0", {"finest"});
  }
  // The far field is resolved like the ring of the paper needs; nowhere finer than the centre.
  const double outer = 0.15 * size;
  if (grading.finest >= grading.growth * outer) {
    const int cells = static_cast<int>(std::ceil(size / grading.finest - 1e-9));
    return uniform(extent, extent.domain == Domain::full ? 2 * cells + 1 : cells + 1);
  }

  // Lower d a little, at fixed finest spacing, until a whole number of cells ends on the edge.
  const auto map_for = [&](double d) { return GradedMap{grading.finest / d, outer, d}; };
  const int cells = static_cast<int>(std::ceil(map_for(grading.growth).cells(0, size)));
  const auto excess = [&](double d) { return map_for(d).cells(0, size) - cells; };
  const GradedMap map = map_for(root_between(excess, grading.growth / 4, grading.growth));

  std::vector<double> x(cells + 1, 0.0);
  for (int i = 1; i < cells; ++i) {
    const double from = x[i - 1];
    const auto beyond_one_cell = [&](double to) { return map.cells(from, to) - 1; };
    x[i] = root_between(beyond_one_cell, from, from + 2 * map.spacing(from));
  }
  x.back() = size;

  std::vector<double> spacing(x.size());
  std::transform(x.begin(), x.end(), spacing.begin(), [&](double at) { return map.spacing(at); });
  spacing.front() = grading.finest;
  return {extent, x, spacing};
}

}  // namespace wavemap
