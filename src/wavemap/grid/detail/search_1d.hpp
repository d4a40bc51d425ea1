// Roots and minima of a function of one variable. Boost's headers for them stay in one file.
#pragma once

#include <functional>
#include <utility>

namespace wavemap::detail {

using Function1d = std::function<double(double)>;

// A root, to 1e-12 of the interval; or, if the ends have one sign, the end that is nearer to being
// one.
double root_between(const Function1d& f, double low, double high);

// The place of a minimum, and its value.
std::pair<double, double> minimum_between(const Function1d& f, double low, double high);

}  // namespace wavemap::detail
