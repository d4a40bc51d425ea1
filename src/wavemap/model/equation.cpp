#include "wavemap/model/equation.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <numbers>
#include <utility>

#include "wavemap/formula/detail/functions.hpp"

namespace wavemap {
namespace {

using detail::Op, detail::Tape;

OfAngle::Rows angle_by_angle(double (*function)(double)) {
  return [=](std::span<const double> theta, std::span<double> result) {
    std::ranges::transform(theta, result.begin(), function);
  };
}

OfAngle::Rows rows_of(const Tape& tape, Tape::Node node) {
  return [formula = detail::RowFormula(tape, {Op::theta}, {node})](std::span<const double> theta,
                                                                   std::span<double> result) {
    formula({theta.data()}, {result.data()}, static_cast<int>(theta.size()));
  };
}

OfAngle with_slope(Tape& tape, Tape::Node node) {
  const Tape::Node slope = tape.derivative(node, Op::theta);
  return {rows_of(tape, node), rows_of(tape, slope)};
}

Tape::Node read_of_angle(const char* key, const std::string& formula, detail::Scope scope,
                         Tape& tape, std::set<std::string>& used) {
  scope.arguments["theta"] = Tape::variable(Op::theta);
  detail::FormulaReader reader(std::move(scope), tape);
  const Tape::Node node = reader.read(key, formula, false);
  used.merge(reader.used);
  return node;
}

Vec3 own_normal(const OwnSurface& surface, Vec3 q) {
  return surface.normal ? surface.normal(q) : surface.gradient(q);
}

}  // namespace

double Equation::phi(Vec3 q) const {
  return surface ? surface->phi(q) : on_target(target, [&]<class S>(S) { return S::phi(q); });
}

double Equation::psi(Vec3 q, Vec3 p) const {
  return surface ? dot(surface->gradient(q), p)
                 : on_target(target, [&]<class S>(S) { return S::psi(q, p); });
}

// Newton's method doubles the digits with each move, so one of 1e-9 leaves round-off.
Vec3 Equation::nearest_point(Vec3 q) const {
  if (!surface) return wavemap::nearest_point(target, q);
  for (int iteration = 0; iteration < detail::usual_iterations; ++iteration) {
    const Vec3 normal = own_normal(*surface, q), move = phi(q) / psi(q, normal) * normal;
    q = q - move;
    if (norm2(move) <= 1e-18 * norm2(q)) return q;
  }
  return detail::not_a_number * q;
}

Vec3 Equation::tangent_part(Vec3 q, Vec3 p) const {
  if (!surface) return wavemap::tangent_part(target, q, p);
  const Vec3 normal = own_normal(*surface, q);
  return p - psi(q, p) / psi(q, normal) * normal;
}

const OfAngle& Equation::squared_warp() const {
  static const OfAngle of_sphere{[](std::span<const double> theta, std::span<double> result) {
                                   detail::apply_to_row(detail::Elementary::sine, theta, result);
                                   for (double& sine : result) sine *= sine;
                                 },
                                 [](std::span<const double> theta, std::span<double> result) {
                                   detail::apply_to_row(detail::Elementary::sine_of_twice, theta,
                                                        result);
                                 }},
      of_hyperbolic{angle_by_angle([](double theta) { return std::pow(std::sinh(theta), 2); }),
                    angle_by_angle([](double theta) { return std::sinh(2 * theta); })};
  return target == Target::sphere       ? of_sphere
         : target == Target::hyperbolic ? of_hyperbolic
                                        : warp2;
}

double detail::value_at(const OfAngle::Rows& function, double theta) {
  double value = 0;
  function({&theta, 1}, {&value, 1});
  return value;
}

OfAngle detail::read_squared_warp(const std::string& formula, Scope scope,
                                  std::set<std::string>& used) {
  Tape tape;
  const Tape::Node g = read_of_angle("warp", formula, std::move(scope), tape, used);
  const OfAngle warp = with_slope(tape, g);
  const double at_pole = value_at(warp.value, 0), slope = value_at(warp.slope, 0);
  if (!(std::abs(at_pole) < 1e-14 && std::abs(slope - 1) < 1e-12)) {
    throw InputError(
        fmt::format("warp must have g(0) = 0 and g'(0) = 1, or the target is not smooth "
                    "at its pole; this has g(0) = {:.6g} and g'(0) = {:.13g}",
                    at_pole, slope),
        {"warp"});
  }
  return with_slope(tape, tape.apply(Op::power, g, tape.number(2)));
}

OfAngle detail::read_meridian_potential(const std::string& formula, Scope scope, Target target,
                                        std::set<std::string>& used) {
  Tape tape;
  const auto of_theta = [&](const char* round, const char* hyperbolic) {
    return tape.apply(function_named(target == Target::sphere ? round : hyperbolic)->curve,
                      Tape::variable(Op::theta));
  };
  if (target != Target::revolution)
    scope.arguments = {{"u", of_theta("sin", "sinh")}, {"v", 0}, {"w", of_theta("cos", "cosh")}};
  return with_slope(tape, read_of_angle("potential", formula, std::move(scope), tape, used));
}

double detail::angle_unit_of(const Equation& equation) {
  constexpr int decades = 12, per_decade = 16;
  for (int k = -decades * per_decade; k <= decades * per_decade; ++k) {
    const double power = static_cast<double>(k) / per_decade, theta = std::pow(10, power);
    if (std::abs(value_at(equation.squared_warp().value, theta) / (theta * theta) - 1) > 0.5)
      return std::pow(10, std::round(power));
  }
  return 1;
}

double detail::unit_sphere_area(int dimension) {
  return 2 * std::pow(std::numbers::pi, dimension / 2.0) / std::tgamma(dimension / 2.0);
}

std::optional<double> detail::uneven_at(const OfAngle& function, double pole) {
  constexpr int count = 256;
  std::vector<double> theta, slope(2UL * count);
  for (int k = 0; k < count; ++k) {
    const double offset = std::numbers::pi * (k + 0.37) / count;
    theta.insert(theta.end(), {pole + offset, pole - offset});
  }
  function.slope(theta, slope);
  double typical = 0;
  for (const double value : slope) typical += std::isfinite(value) ? std::abs(value) / count : 0;
  for (std::size_t k = 0; k < slope.size(); k += 2) {
    if (std::abs(slope[k] + slope[k + 1]) > 1e-9 * (std::abs(slope[k]) + typical)) return theta[k];
  }
  return std::nullopt;
}

}  // namespace wavemap
