/// \file
/// Orders of convergence, and limits by extrapolation.
#pragma once

#include <span>

namespace wavemap {

/// The order \f$p\f$ for which two errors are proportional to \f$h^p\f$.
double order_between(double h1, double error1, double h2, double error2);

/// The limit of a sequence and the order at which it is approached.
struct Extrapolation {
  double limit = 0;  ///< the value at \f$h = 0\f$
  double order = 0;  ///< \f$p\f$
};

/// Richardson's extrapolation of \f$f(h) = f_0 + C h^p\f$ from three values, \f$h\f$ halved twice.
Extrapolation richardson(double coarse, double middle, double fine);

/// The value at `at` of the polynomial through all the points.
double polynomial_through(std::span<const double> x, std::span<const double> y, double at);

/// The value at `at` of the cubic through the four nearest points; NaN outside the rising `x`.
double interpolate(std::span<const double> x, std::span<const double> y, double at);

}  // namespace wavemap
