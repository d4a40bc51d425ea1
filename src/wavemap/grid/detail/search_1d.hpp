// Roots and minima of a function of one variable. Boost's headers for them stay in one file.
#pragma once

#include <functional>
#include <utility>

namespace wavemap::detail {

using Function1d = std::function<double(double)>;

double find_root(const Function1d& f, double low, double high);
std::pair<double, double> find_minimum(const Function1d& f, double low, double high);

// A root, to 1e-12 of the interval; or, if the ends have one sign, the end that is nearer to being
// one.
template <class Function>
double root_between(const Function& f, double low, double high) {
  return find_root(std::cref(f), low, high);  // a reference, so that nothing is allocated
}

// The place of a minimum, and its value.
template <class Function>
std::pair<double, double> minimum_between(const Function& f, double low, double high) {
  return find_minimum(std::cref(f), low, high);
}

}  // namespace wavemap::detail
