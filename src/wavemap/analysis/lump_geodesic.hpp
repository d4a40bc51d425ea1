/// \file
/// Two slow lumps as a geodesic among the harmonic maps of degree 2.
///
/// In a stereographic coordinate these maps are \f$(\zeta^2 - a)/b\f$, with \f$\zeta = x + iy\f$.
/// The kinetic energy makes a Kähler metric for \f$a\f$ and \f$b\f$, whose potential is
/// \f[ K = 2\pi\int_0^{\pi/2}\sqrt{|a|^2\cos^2\vartheta + |b|^2}\,d\vartheta . \f]
/// The tests derive it. That slow solutions follow its geodesics is a conjecture of Ward's.
#pragma once

#include <complex>

namespace wavemap {

/// A harmonic map of degree 2, and how it changes.
struct LumpPair {
  std::complex<double> a;           ///< lumps that are far apart lie at \f$\pm\sqrt a\f$
  std::complex<double> b = 1;       ///< and have the scale \f$|b|/2\sqrt{|a|}\f$
  std::complex<double> a_rate = 0;  ///< \f$\dot a\f$
  std::complex<double> b_rate = 0;  ///< \f$\dot b\f$

  /// One of the two opposite peaks of the energy density, as \f$x + iy\f$.
  std::complex<double> peak() const;
  /// \f$\frac12\int|U_t|^2\f$ over the plane.
  double kinetic_energy() const;
};

/// The pair after the time `t` on its geodesic. \throws RunError if the lumps shrink to less than
/// a thousandth of their distance, as they do where the geodesic ends.
LumpPair follow_geodesic(const LumpPair& start, double t);

}  // namespace wavemap
