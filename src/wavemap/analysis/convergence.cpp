#include "wavemap/analysis/convergence.hpp"

#include <algorithm>
#include <cmath>
#include <limits>

namespace wavemap {

double order_between(double h1, double error1, double h2, double error2) {
  return std::log(error1 / error2) / std::log(h1 / h2);
}

Extrapolation richardson(double coarse, double middle, double fine) {
  const double ratio = (middle - coarse) / (fine - middle);
  return {fine + (fine - middle) / (ratio - 1), std::log2(ratio)};
}

double polynomial_through(std::span<const double> x, std::span<const double> y, double at) {
  double sum = 0;
  for (std::size_t k = 0; k < x.size(); ++k) {
    if (at == x[k]) return y[k];
    double term = y[k];
    for (std::size_t m = 0; m < x.size(); ++m) term *= m == k ? 1 : (at - x[m]) / (x[k] - x[m]);
    sum += term;
  }
  return sum;
}

double interpolate(std::span<const double> x, std::span<const double> y, double at) {
  if (x.empty() || !(at >= x.front() && at <= x.back())) {
    return std::numeric_limits<double>::quiet_NaN();
  }
  const std::ptrdiff_t count = std::min<std::ptrdiff_t>(4, std::ssize(x));
  const std::ptrdiff_t first = std::clamp<std::ptrdiff_t>(
      std::ranges::lower_bound(x, at) - x.begin() - 2, 0, std::ssize(x) - count);
  return polynomial_through(x.subspan(first, count), y.subspan(first, count), at);
}

}  // namespace wavemap
