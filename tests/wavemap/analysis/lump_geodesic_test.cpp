/// \file
/// Tests of the metric of two lumps against the field's own kinetic energy, and of its geodesics.

#include "wavemap/analysis/lump_geodesic.hpp"

#include <gtest/gtest.h>

#include <cmath>
#include <numbers>

#include "wavemap/errors.hpp"

namespace wavemap::tests {
namespace {

const LumpPair generic_pair{{1.2, 0.7}, {0.9, -0.4}, {-1.1, 0.3}, {0.2, 0.5}};

// |U_t|² / 2 of the map, at the place ζ.
double lump_kinetic_density(const LumpPair& pair, std::complex<double> place) {
  const std::complex<double> f = (place * place - pair.a) / pair.b;
  return 2 * std::norm((pair.a_rate + f * pair.b_rate) / pair.b) / std::pow(1 + std::norm(f), 2);
}

}  // namespace

// The map f = (ζ² - a)/b has the kinetic energy 2∫|f_t|²/(1 + |f|²)². The integrand is the mixed
// second derivative of ln(|ζ² - a|² + |b|²), by (a, b) and by their conjugates, along the velocity.
// So the metric is Kähler, and its potential K is the integral of that logarithm, less an infinite
// constant.
//
// To find K, substitute ξ = ζ², which turns the element of area into d²ξ/(2|ξ|). In polar
// coordinates that is a plain integral along each line through the origin. The line that makes the
// angle π/2 - ϑ with a passes it at the distance |a| cos ϑ, and ∫ln(1 + m²/x²) dx = 2πm over the
// real line. Adding up the lines gives the K of lump_geodesic.hpp.

/// The Kähler potential gives \f$\frac12\int|U_t|^2\f$, summed here over the plane.
TEST(Lumps, HaveTheKineticEnergyOfTheirMap) {
  constexpr double step = 0.04, turn = std::numbers::pi / 50;
  double sum = 0;
  for (int k = -300; k <= 300; ++k) {
    const double r = std::exp(k * step);
    for (int m = 0; m < 100; ++m) {
      sum += lump_kinetic_density(generic_pair, std::polar(r, m * turn)) * r * r * step * turn;
    }
  }
  EXPECT_NEAR(generic_pair.kinetic_energy() / sum, 1, 1e-7);
}

/// Turning the phase of \f$a\f$ or of \f$b\f$ is a symmetry, so a geodesic keeps two charges.
TEST(Lumps, KeepTheirEnergyAndCharges) {
  const auto charge = [](LumpPair pair, double of_a, double of_b) {
    const double before = pair.kinetic_energy();
    const LumpPair turning{pair.a, pair.b, pair.a * std::complex(0.0, of_a),
                           pair.b * std::complex(0.0, of_b)};
    pair.a_rate += turning.a_rate;
    pair.b_rate += turning.b_rate;
    return pair.kinetic_energy() - before - turning.kinetic_energy();
  };
  const LumpPair later = follow_geodesic(generic_pair, 3);
  EXPECT_GT(std::abs(later.a_rate - generic_pair.a_rate), 0.1);
  EXPECT_NEAR(later.kinetic_energy(), generic_pair.kinetic_energy(), 1e-7);
  EXPECT_NEAR(charge(later, 1, 0), charge(generic_pair, 1, 0), 1e-7);
  EXPECT_NEAR(charge(later, 0, 1), charge(generic_pair, 0, 1), 1e-7);
}

/// Head on they leave at right angles, and then shrink until the geodesic ends.
TEST(Lumps, ScatterAtRightAngles) {
  const LumpPair start{4, 1, -4, 0}, later = follow_geodesic(start, 2.5);
  const std::complex<double> peak = later.peak();
  EXPECT_NEAR(peak.real(), 0, 1e-12);
  const auto density = [&](std::complex<double> at) {
    return std::norm(at) / std::pow(std::norm(at * at - later.a) + std::norm(later.b), 2);
  };
  EXPECT_GT(density(peak), std::max(density(0.9999 * peak), density(1.0001 * peak)));
  EXPECT_THROW(follow_geodesic(start, 4), RunError);
}

}  // namespace wavemap::tests
