#include "wavemap/radial/evolution.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "wavemap/evolve/setup.hpp"
#include "wavemap/evolve/warnings.hpp"
#include "wavemap/model/detail/known_data.hpp"
#include "wavemap/model/detail/symmetry.hpp"
#include "wavemap/radial/detail/run.hpp"

namespace wavemap {
namespace {

// The settings as the radial solver reads them, whichever solver they name.
Problem radial_problem(Settings settings) {
  settings.solver = Solver::radial;
  return detail::unchecked_problem(settings);
}

// The solver's own mesh, which has closed in on the data, gives the radii.
void require_equivariance(const Problem& problem, const InitialData& map, const RadialData& data) {
  const Settings& settings = problem.settings;
  const int winding = problem.winding;
  if (detail::known_of(map).equivariant == winding) return;
  // A run asks more than once, and so does its coarser twin.
  const RadialOptions options = radial_options(problem);
  thread_local struct {
    Formulas formulas;
    RadialOptions options;
  } passed;
  if (formulas_of(settings) == passed.formulas && options.edge == passed.options.edge &&
      options.core == passed.options.core && options.step >= passed.options.step) {
    return;
  }
  const auto require_on = [&](const std::vector<double>& radii, double step) {
    const auto mismatch = detail::equivariance_mismatch(map, winding, radii, step);
    if (!mismatch) return;
    if (std::isinf(mismatch->size)) throw detail::not_finite(map, mismatch->x, mismatch->y);
    throw InputError(fmt::format("the radial solver needs data that are equivariant, with "
                                 "winding = {}, but {}; use solver = plane",
                                 winding, in_words(*mismatch)),
                     {"theta", "phi", "u", "v", "w", "theta-t", "phi-t", "u-t", "v-t", "w-t"});
  };
  // Off the pole at the origin, smooth data would look like a jump to the solver.
  require_on({1e-6 * options.core}, options.step);
  require_on(RadialSolver(data, options).slice().r, options.step);
  passed = {formulas_of(settings), options};
}

}  // namespace

RadialOptions radial_options(const Settings& settings) {
  return radial_options(radial_problem(settings));
}

RadialData radial_data(const Settings& settings, const Profile& profile) {
  return radial_data(radial_problem(settings), profile);
}

RadialOptions radial_options(const Problem& problem) {
  constexpr double whole_domain_to = 1e-12;
  const Settings& settings = problem.settings;
  const double reach = std::max(settings.size, settings.data == Data::ring ? settings.r2 : 0);
  return {.winding = std::abs(problem.winding),
          .edge = reach + std::max(settings.t_end, 1.6 * reach),
          .core = reach / 4,
          .step = radial_step_of(settings),
          .cfl = courant_number(settings),
          .cone_below = settings.min_scale < whole_domain_to ? whole_domain_to : 0,
          .target = settings.target,
          .equation = problem.equation};
}

RadialData radial_data(const Problem& problem, const Profile& profile) {
  const Settings& settings = problem.settings;
  const InitialData map = make_initial_data(problem, profile);
  const bool on_meridian = profile && settings.spin == 0 && settings.twist == 0;
  if (settings.data != Data::formula)
    return on_meridian ? RadialData{profile} : RadialData{{}, map};

  // The formulas can say why they are not finite, which the solver cannot.
  RadialData data{.angle = {}, .mirrored = problem.winding < 0};
  if (on_meridian) {
    data.angle = [=](double r) {
      const Angle angle = profile(r);
      if (!std::isfinite(angle.theta + angle.theta_t)) throw detail::not_finite(map, r, 0);
      return angle;
    };
  } else {
    data.map = [map, up = data.mirrored ? -1.0 : 1.0](double x, double y) {
      const Point point = map(x, up * y);
      if (!std::isfinite(norm2(point.q) + norm2(point.p))) throw detail::not_finite(map, x, y);
      return point;
    };
  }
  require_equivariance(problem, map, data);
  return data;
}

double next_snapshot_time(const Settings& settings, double t) {
  double next = FateTracker::never;
  for (const double listed : settings.snapshot_times) {
    if (listed > t) next = std::min(next, listed);
  }
  if (const double gap = settings.snapshot_interval; gap > 0) {
    next = std::min(next, gap * (std::floor(t / gap + 1e-9) + 1));
  }
  return next;
}

FateTracker evolve_radial(const Settings& settings, const Profile& data,
                          const RadialObserver& observer) {
  return evolve_radial(settings, radial_options(settings), data, observer);
}

FateTracker evolve_radial(const Settings& settings, const RadialOptions& options,
                          const Profile& data, const RadialObserver& observer) {
  validate(settings);
  detail::RadialRun run(radial_problem(settings), options, data);
  run.evolve(observer);
  return run.tracker().fate();
}

double detail::energy_beyond(const Problem& problem, const Profile& data, double edge) {
  const Equation& equation = problem.equation;
  if (equation.is_planar())
    return energy_outside(make_initial_data(problem, data), equation.target, edge, true);
  constexpr double d_log_r = 0.01;
  const int k = std::abs(problem.winding), d = equation.dimension;
  double energy = 0;
  for (int step = 0; step < 700; ++step) {
    const double r = edge * std::exp((step + 0.5) * d_log_r), h = 1e-4 * r;
    const Angle here = data(r);
    const double theta_r = (data(r + h).theta - here.theta) / h,
                 around2 = k * (k + d - 2) * value_at(equation.squared_warp().value, here.theta);
    const double density = here.theta_t * here.theta_t + theta_r * theta_r + around2 / (r * r);
    if (std::isfinite(density)) energy += density * std::pow(r, d) * d_log_r;
  }
  return unit_sphere_area(d) / 2 * energy;
}

void warn_of_start(const Settings& settings, const Profile& data, const Warn& warn) {
  const Problem problem = radial_problem(settings);
  const RadialSolver solver(radial_data(problem, data), radial_options(problem));
  detail::warn_of_start(problem, data, solver.slice(), warn);
}

void detail::warn_of_start(const Problem& problem, const Profile& data, const RadialSlice& start,
                           const Warn& warn) {
  const Settings& settings = problem.settings;
  const double energy = start.energy() - start.of_V.back();
  const auto shell = [&](int k) {
    return energy_beyond(problem, data, 2 * start.r[1] * std::exp(-7 * k));
  };
  warn_of_unseen(settings, shell(1) + shell(2), energy, warn);
  if (const OfAngle& V = problem.equation.meridian_potential; V.value) {
    const int d = settings.dimension;
    const double ball = detail::unit_sphere_area(d) / d * std::pow(start.r.back(), d);
    warn_of_constant(detail::value_at(V.value, start.theta.back()), ball, energy, warn);
  }
  // The cut cannot be felt within `size` by t-end, so it matters here only if it takes most of the
  // data. In more dimensions that share is nearly all, for any map that has a tail.
  const double outside =
      settings.dimension == 2 ? energy_beyond(problem, data, radial_options(problem).edge) : 0;
  if (outside > energy) warn_of_cut_off(energy, outside, warn);
}

}  // namespace wavemap
