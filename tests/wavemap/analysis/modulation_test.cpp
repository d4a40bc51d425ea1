/// \file
/// Tests of each integral behind the modulation equation, and of the fit on its solutions.

#include <boost/math/special_functions/digamma.hpp>
#include <cmath>
#include <numbers>

#include "support/folders.hpp"
#include "support/integrals.hpp"
#include "wavemap/analysis/modulation_equation.hpp"
#include "wavemap/analysis/modulation_fit.hpp"

namespace wavemap::tests {
namespace {

using std::numbers::egamma;

// The integral of f y dy out to `reach`. Differences make f noisy.
double over_plane(const Function& f, double reach) {
  constexpr int parts = 40;
  const double first = -12, part = (std::log(reach) - first) / parts;
  double sum = 0;
  for (int k = 0; k < parts; ++k) {
    sum += integral([&](double u) { return f(std::exp(u)) * std::exp(2 * u); }, first + k * part,
                    first + (k + 1) * part, 4);
  }
  return sum;
}

// Λ = y d/dy.
Function dilated(const Function& f) {
  return [f](double y) {
    const auto step = [&](double h) {
      return (f(y * std::exp(h)) - f(y * std::exp(-h))) / (2 * h);
    };
    return (4 * step(1e-3) - step(2e-3)) / 3;
  };
}

Function zero_mode(int k) {
  return [k](double y) { return 2 * k / (std::pow(y, k) + std::pow(y, -k)); };
}

// H = -Δ + k² cos 2Q / y².
Function linearised(int k, const Function& f) {
  return [=](double y) {
    return (k * k * std::cos(4 * std::atan(std::pow(y, k))) * f(y) - dilated(dilated(f))(y)) /
           (y * y);
  };
}

// Stepping the integral equation uses nothing of the series.
Descent solve_integral_equation(double c, double down_to) {
  std::vector<Modulus> history{{0, 1e-2, -2e-3, 4e-5}};
  while (history.back().z.real() > down_to) {
    const Modulus& now = history.back();
    step_modulation(history, std::abs(now.z) * std::max(20.0, 0.015 / std::abs(now.velocity)), c);
  }
  Descent descent;
  for (const Modulus& instant : history) {
    descent.time_left.push_back(instant.age);
    descent.scale.push_back(instant.z.real());
  }
  return descent;
}

// A bubble that passes near zero. Returns z after the time 2, in steps of equal length.
std::complex<double> after_passing(int steps, double smoothing) {
  std::vector<Modulus> history{{0, {0.02, 0.01}, -0.02, 0}};
  for (int k = 0; k < steps; ++k)
    step_modulation(history, 2.0 / steps, 2 / std::numbers::e, smoothing);
  return history.back().z;
}

// The descent with the scale off by the fraction `correction(β)`, as that of a real bubble is.
Descent spoilt(Descent descent, const Function& correction) {
  const Descent exact = descent;
  for (std::size_t k = 0; k < exact.scale.size(); ++k) {
    const std::size_t before = k == 0 ? 0 : k - 1, after = std::min(k + 1, exact.scale.size() - 1);
    descent.scale[k] *= 1 + correction((exact.scale[before] - exact.scale[after]) /
                                       (exact.time_left[before] - exact.time_left[after]));
  }
  descent.scale.pop_back();  // its speed is one-sided
  descent.time_left.pop_back();
  return descent;
}

}  // namespace

/// \f$\Lambda Q\f$ is the change of the bubble with its scale, and \f$H\Lambda Q = 0\f$.
TEST(Modulation, HasAZeroMode) {
  for (const int k : {1, 2, 3}) {
    for (const double y : {0.3, 1.0, 4.0}) {
      EXPECT_NEAR(dilated([k](double x) { return 2 * std::atan(std::pow(x, k)); })(y),
                  zero_mode(k)(y), 1e-9);
      EXPECT_NEAR(linearised(k, zero_mode(k))(y), 0, 1e-7);
    }
  }
}

/// \f$\int(\Lambda Q)^2 y\,dy\f$ is \f$4\ln Y - 2\f$ for \f$k = 1\f$, and else \f$2\pi/\sin(\pi/k)\f$.
TEST(Modulation, HasItsInertia) {
  for (const int k : {1, 2, 3, 5}) {
    EXPECT_NEAR(
        over_plane([k](double y) { return std::pow(zero_mode(k)(y), 2); }, 1e4),
        k == 1 ? 4 * std::log(1e4) - 2 : 2 * std::numbers::pi / std::sin(std::numbers::pi / k),
        1e-6);
  }
}

/// \f$\int(\Lambda Q + \Lambda^2 Q)\Lambda Q\,y\,dy\f$ is 2 for \f$k = 1\f$, and else 0.
TEST(Modulation, HasItsSpeedTerm) {
  for (const int k : {1, 2, 3}) {
    const Function mode = zero_mode(k);
    EXPECT_NEAR(over_plane([&](double y) { return (mode(y) + dilated(mode)(y)) * mode(y); }, 1e4),
                k == 1 ? 2 : 0, 1e-6);
  }
}

/// \f$\int H\epsilon\,\Lambda Q\,y\,dy\f$ depends only on how \f$\epsilon\f$ grows.
TEST(Modulation, HasItsBoundaryTerm) {
  const double a = 0.7, b = -0.4, reach = 3e3;
  const auto tested = [&](int k, const Function& epsilon) {
    return over_plane([&](double y) { return linearised(k, epsilon)(y) * zero_mode(k)(y); }, reach);
  };
  EXPECT_NEAR(tested(1, [&](double y) { return -y * (a * std::log1p(y * y) / 2 + b); }),
              4 * a * std::log(reach) + 2 * a + 4 * b, 1e-4);
  for (const int k : {2, 3}) {
    EXPECT_NEAR(tested(k, [&](double y) { return -a * std::pow(y, k); }), 4 * k * k * a, 1e-4);
    // With a = 2 (β/2)²ᵏ, over the inertia, that is the constant.
    EXPECT_NEAR(4 * k * k * 2 / std::pow(4, k) /
                    over_plane([k](double y) { return std::pow(zero_mode(k)(y), 2); }, 1e4),
                modulation_constant(k), 1e-7);
  }
}

/// For \f$s = e^{pt}\f$ the outgoing wave \f$2pK_1(pr)\f$ has the stated expansion, memory
/// included.
TEST(Modulation, HasItsOuterWave) {
  const double p = 1.7, r = 1e-3;
  const double wave =
      2 * p *
      integral([&](double u) { return std::exp(-p * r * std::cosh(u)) * std::cosh(u); }, 0, 12);
  const double memory =
      integral([&](double ago) { return p * p * p * std::exp(-p * ago) * std::log(ago); }, 0, 30);
  EXPECT_NEAR(memory, -p * p * (std::log(p) + egamma), 1e-8);
  EXPECT_NEAR((wave - 2 / r) / r, p * p * (std::log(r / 2) - 0.5) - memory, 1e-4);
}

/// An acceleration \f$\tau^{-p}\f$ has the memory \f$\tau^{-p}(\ln\tau - \psi(p) - \gamma)\f$.
TEST(Modulation, HasALocalMemory) {
  for (const double p : {0.8, 1.0, 1.3}) {
    const double memory = integral(
        [&](double u) { return p * std::pow(1 + std::exp(u), -p - 1) * u * std::exp(u); }, -40, 60);
    EXPECT_NEAR(memory, -boost::math::digamma(p) - egamma, 1e-8);
  }
}

/// The self-similar waves \f$g^{\pm k}\f$ are singular on the light cone, and their sum is a
/// polynomial.
TEST(Modulation, HasASmoothSelfSimilarWave) {
  for (const double rho : {0.2, 0.6, 0.9}) {
    const auto g = [](double x) { return x / (1 + std::sqrt(1 - x * x)); };
    for (const int k : {-3, -2, 2, 3}) {
      const Function wave = [=](double x) { return std::pow(g(x), k); };
      const double left =
          (1 - rho * rho) * dilated(dilated(wave))(rho) - rho * rho * dilated(wave)(rho);
      EXPECT_NEAR(left / wave(rho), k * k, 1e-5);
    }
    EXPECT_NEAR(std::pow(g(rho), 2) + std::pow(g(rho), -2), 4 / (rho * rho) - 2, 1e-12);
  }
}

/// The recursion gives the terms that are derived by hand.
TEST(Modulation, HasItsSeries) {
  const double zeta2 = std::numbers::pi * std::numbers::pi / 6, zeta3 = 1.2020569031595942;
  const auto& a = modulation_coefficients();
  EXPECT_NEAR(a[0], 1, 1e-14);
  EXPECT_NEAR(a[1], 1 + zeta2, 1e-13);
  EXPECT_NEAR(a[2], -zeta2 - zeta3 / 2, 1e-13);
  EXPECT_NEAR(a[3], 1.21209, 5e-6);
}

/// The fit finds whatever prefactor is planted in the integral equation, within its error.
TEST(Modulation, FindsAPlantedPrefactor) {
  for (const double ce : {1.04, 2.0, 3.5}) {
    const Descent descent = solve_integral_equation(ce / std::numbers::e, 1e-16);
    const ModulationFit fit = fit_modulation(descent);
    EXPECT_NEAR(fit.constant.value * std::numbers::e / ce, 1, 2e-4);
    EXPECT_LT(fit.constant.error, 1e-3 * fit.constant.value);
    EXPECT_THAT(fit.warnings, testing::IsEmpty());
  }
}

/// Terms of the order that the equation drops move the result by less than its quoted error. This
/// bubble is slower than a ring's, so they need large coefficients to matter as much.
TEST(Modulation, AllowsForPlantedCorrections) {
  const Descent exact = solve_integral_equation(2 / std::numbers::e, 1e-16);
  const ModulationFit plain = fit_modulation(exact);
  for (const double size : {-100.0, 100.0}) {
    for (const int logarithms : {0, 1}) {
      const ModulationFit fit = fit_modulation(spoilt(exact, [&](double speed) {
        return size * speed * speed * std::pow(std::log(speed), logarithms);
      }));
      EXPECT_GT(std::abs(fit.local[0].value / plain.local[0].value - 1), 1e-4);
      EXPECT_NEAR(fit.constant.value, plain.constant.value, fit.constant.error)
          << size << ' ' << logarithms;
      EXPECT_LT(fit.constant.error, 5e-3 * fit.constant.value);
    }
  }
}

/// If the law had another coefficient of \f$\ln X\f$, the fit that leaves it free would say so.
TEST(Modulation, FindsAPlantedLogarithm) {
  for (const double extra : {-1.0, 0.0, 0.5}) {
    Descent descent;
    for (int row = 0; row < 400; ++row) {
      const double x = 5 + row / 400.0;
      descent.time_left.push_back(std::exp(-modulation_series(x) - extra * std::log(x)));
      descent.scale.push_back(0.6 * descent.time_left.back() * std::exp(-x));
    }
    const FreeLogarithm fit = fit_free_logarithm(descent, {descent.scale.back(), descent.scale[0]});
    EXPECT_NEAR(fit.coefficient, modulation_coefficients()[1] + extra, 1e-6);
    EXPECT_NEAR(fit.prefactor, 0.6, 1e-6);
  }
}

/// With short steps, a small disturbance of a bubble at rest grows at the rate
/// \f$2e^{-1/2 - \gamma}/s\f$. Smoothing stops that.
TEST(Modulation, HasASpuriousMode) {
  const auto rate = [](double smoothing) {
    std::vector<Modulus> history{{0, 1, 1e-8, 0}};
    for (int k = 0; k < 300; ++k) step_modulation(history, 0.1, 2 / std::numbers::e, smoothing);
    return std::log(std::abs(history[300].acceleration / history[200].acceleration)) / 10;
  };
  EXPECT_NEAR(rate(0), 2 * std::exp(-0.5 - egamma), 0.005);
  EXPECT_LT(rate(5), 0);
}

/// The smoothed equation converges as the step falls below the scale, and its solution hardly
/// depends on the width.
TEST(Modulation, ConvergesWhenSmoothed) {
  const std::complex<double> coarse = after_passing(200, 5), middle = after_passing(400, 5),
                             fine = after_passing(800, 5);
  EXPECT_GT(std::abs(coarse - middle), 1.8 * std::abs(middle - fine));
  EXPECT_LT(std::abs(middle / fine - 1.0), 1e-3);
  EXPECT_LT(std::abs(after_passing(400, 10) / middle - 1.0), 1e-2);
  EXPECT_GT(std::abs(fine - std::complex(-0.02, 0.01)), 0.05 * std::abs(fine))
      << "the path is bent";
}

/// The fit finds a planted constant of higher winding, and notices a wrong winding number.
TEST(Modulation, FindsAPlantedConstant) {
  for (const auto& [k, constant] : {std::pair{2, 0.5}, {3, 0.1}, {4, 0.02}}) {
    const auto speed = [k = k, constant = constant](double depth) {
      return std::pow((2 * k - 2) * constant * (depth + 20), -1.0 / (2 * k - 2));
    };
    Descent descent;
    for (int row = 0; row < 600; ++row) {
      const double depth = row / 2.0;
      descent.scale.push_back(std::exp(-depth));
      descent.time_left.push_back(
          std::exp(-depth) *
          integral([&](double x) { return std::exp(-x) / speed(depth + x); }, 0, 40));
    }
    EXPECT_NEAR(fit_modulation(descent, k).constant.value / constant, 1, 2e-3);
    EXPECT_THAT(fit_modulation(descent, k).warnings, testing::IsEmpty());
    const ModulationFit corrected =
        fit_modulation(spoilt(descent, [](double beta) { return beta * beta; }), k);
    if (k < 4) {
      EXPECT_NEAR(corrected.constant.value, constant, corrected.constant.error);
    } else {  // β² is still too large to extrapolate from, and the fit says so
      EXPECT_THAT(corrected.warnings, testing::SizeIs(1));
    }
    if (k == 2) {
      EXPECT_THAT(fit_modulation(descent, 3).warnings, testing::SizeIs(1));
    }
  }
}

}  // namespace wavemap::tests
