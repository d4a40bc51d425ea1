#include "wavemap/grid/detail/search_1d.hpp"

#include <boost/math/tools/minima.hpp>
#include <boost/math/tools/toms748_solve.hpp>
#include <cmath>

namespace wavemap::detail {

double find_root(const Function1d& f, double low, double high) {
  const double at_low = f(low), at_high = f(high);
  if (!(at_low / at_high < 0)) return std::abs(at_low) <= std::abs(at_high) ? low : high;
  std::uintmax_t iterations = 60;
  const auto [left, right] = boost::math::tools::toms748_solve(
      std::cref(f), low, high, at_low, at_high,
      [=](double a, double b) { return b - a < 1e-12 * (high - low); }, iterations);
  return (left + right) / 2;
}

std::pair<double, double> find_minimum(const Function1d& f, double low, double high) {
  std::uintmax_t iterations = 60;
  return boost::math::tools::brent_find_minima(std::cref(f), low, high, 20, iterations);
}

}  // namespace wavemap::detail
