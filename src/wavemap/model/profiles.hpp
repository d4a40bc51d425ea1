/// \file
/// Equivariant data: the polar angle \f$\theta\f$ and its rate, as functions of the radius.
#pragma once

#include <functional>
#include <vector>

namespace wavemap {

/// The polar angle on the target, and its rate, at one radius.
struct Angle {
  double theta = 0;    ///< \f$\theta_0\f$
  double theta_t = 0;  ///< \f$\theta_1\f$
};

/// Initial data of the equivariant equation.
using Profile = std::function<Angle(double r)>;

/// How a ring starts to move.
enum class Motion {
  ingoing,   ///< \f$\theta_1 = +\theta_0'\f$, as in the paper
  outgoing,  ///< \f$\theta_1 = -\theta_0'\f$
  rest,      ///< \f$\theta_1 = 0\f$
};

/// The paper's ring, \f$\theta_0 = A\,[4 (r - r_1)(r_2 - r)/(r_2 - r_1)^2]^n\f$ between its radii.
struct Ring {
  double amplitude = 0.4;           ///< \f$A\f$
  double r1 = 0.5;                  ///< the inner radius
  double r2 = 1;                    ///< the outer radius
  int n = 4;                        ///< the power, which sets the smoothness of the edges
  Motion motion = Motion::ingoing;  ///< the velocity

  /// The data at radius `r`.
  Angle operator()(double r) const;
};

/// A smooth ring, \f$\theta_0 = A\,(r/R)^k \exp(-(r - R)^2/\delta^2)\f$. The power of \f$r\f$ makes
/// it vanish at the origin as a map of winding number \f$k\f$ must.
struct GaussianRing {
  double amplitude = 0.4;           ///< \f$A\f$
  double radius = 0.5;              ///< \f$R\f$
  double width = 0.1;               ///< \f$\delta\f$
  int winding = 1;                  ///< \f$k\f$
  Motion motion = Motion::ingoing;  ///< the velocity

  /// The data at radius `r`.
  Angle operator()(double r) const;
};

/// The static solution \f$\theta_S = 2\arctan (r/s)^k\f$, of energy \f$4\pi k\f$.
struct StaticSolution {
  double scale = 1;  ///< \f$s\f$, the radius at which it crosses the equator
  int winding = 1;   ///< \f$k\f$

  /// The data at radius `r`.
  Angle operator()(double r) const;
};

/// The blow-up test of Bartels, Feng and Prohl \cite bartels2007 : at rest, with
/// \f$\tan(\theta_0/2) = r/(1 - 2r)^4\f$ for \f$r < 1/2\f$ and at the south pole beyond.
Angle bartels_profile(double r);

/// The cubic splines through tabulated data, and the last angle at rest beyond the table.
/// \throws InputError unless the radii rise from 0 or more, and the origin sits at a pole.
Profile tabulated_profile(std::vector<double> r, std::vector<double> theta,
                          std::vector<double> theta_t);

}  // namespace wavemap
