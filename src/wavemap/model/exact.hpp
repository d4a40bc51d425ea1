/// \file
/// An exact solution that moves. The other exact solution is the StaticSolution.
#pragma once

#include <cmath>
#include <numbers>

#include "wavemap/model/initial_data.hpp"

namespace wavemap {

// [geodesic]
/// A map into the equator, \f$U = (\cos f, \sin f, 0)\f$, is a wave map whenever \f$f\f$ solves
/// the linear wave equation. Here \f$f = \alpha\cos\pi x\,\cos\pi y\,\cos\sqrt2\pi t\f$, which
/// meets the Neumann and the periodic conditions on \f$[-1, 1]^2\f$.
inline InitialData geodesic_wave(double alpha, double t) {
  return [alpha, t](double x, double y) -> Point {
    constexpr double pi = std::numbers::pi;
    constexpr double omega = std::numbers::sqrt2 * pi;
    const double shape = alpha * std::cos(pi * x) * std::cos(pi * y);
    const double f = shape * std::cos(omega * t);
    const double f_t = -omega * shape * std::sin(omega * t);
    return {{std::cos(f), std::sin(f), 0}, f_t * Vec3{-std::sin(f), std::cos(f), 0}};
  };
}
// [geodesic]

}  // namespace wavemap
