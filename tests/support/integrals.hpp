// Integrals by Boost's tanh-sinh rule. Its other rules and its zeta function take long to compile.
#pragma once

#include <boost/math/quadrature/tanh_sinh.hpp>
#include <cmath>
#include <functional>

namespace wavemap::tests {

using Function = std::function<double(double)>;

// Fewer `refinements` stop the rule before it chases the noise of a function.
inline double integral(const Function& f, double from, double to, int refinements = 15) {
  return boost::math::quadrature::tanh_sinh<double>(refinements).integrate(f, from, to, 1e-9);
}

// Riemann's, for s >= 2.
inline double zeta(double s) {
  return integral([=](double x) { return std::pow(x, s - 1) / std::expm1(x); }, 0, 200) /
         std::tgamma(s);
}

}  // namespace wavemap::tests
