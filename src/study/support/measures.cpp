#include "study/support/measures.hpp"

#include <numbers>

#include "wavemap/analysis/convergence.hpp"
#include "wavemap/analysis/descent.hpp"
#include "wavemap/analysis/detail/limit.hpp"
#include "wavemap/runs/search.hpp"

namespace wavemap::study {

Runs three_grids(const Study& study, const std::string& name) {
  return (study.sweep(name + "-coarse") + Runs{study.run(name)}).sorted_by(&Settings::points);
}

Curve energy_error(const Run& run, const std::string& label, const std::string& column,
                   bool corrected, double lambda_phi) {
  Columns series = run.read("series", {column, "energy_correction"});
  if (lambda_phi != 0) {
    std::ranges::transform(series[column], run.series("", "lambda_phi").y, series[column].begin(),
                           [=](double energy, double term) { return energy - lambda_phi * term; });
  }
  const Numbers &energy = series[column], &correction = series["energy_correction"];
  Curve error{label, series["t"], {}};
  for (std::size_t k = 0; k < energy.size(); ++k) {
    error.y.push_back(std::abs(1 - (energy[k] - (corrected ? correction[k] : 0)) / energy[0]));
  }
  return error;
}

Curve scale_error(const Curve& scale, const Curve& exact, double from, double to) {
  return mapped(between(scale, from, to), [&](double t, double s) {
    return std::abs(s / interpolate(exact.x, exact.y, t) - 1);
  });
}

MeshError::MeshError(const Runs& runs) {
  const Settings& any = runs.at(0).settings();
  const bool radial = any.solver == Solver::radial;
  const auto spacing = [=](const Settings& run) {
    return radial ? run.radial_step : growth_of(run);
  };
  ratio_ = spacing(runs.most(spacing)[0].settings()) / spacing(runs.least(spacing)[0].settings());
  order_ = radial ? 4 : std::min(info_of(any.method).order, order_of(any));
}

double MeshError::operator()(double coarse, double fine) const {
  return detail::limit_of(std::array{coarse, fine}, ratio_, order_).error;
}

double last_order(const Curve& errors) {
  const auto x = errors.x.end(), y = errors.y.end();
  return errors.x.size() < 2 ? std::nan("") : order_between(x[-2], y[-2], x[-1], y[-1]);
}

double threshold_in(const std::filesystem::path& folder) {
  const Bracket bracket = read_bracket(folder);
  return (bracket.low + bracket.high) / 2;
}

double breakdown_time(const Run& run) {
  const Curve broken =
      filtered(run.series("", "phi_max"), [](double, double size) { return !(size <= 1); });
  if (!broken.x.empty()) return broken.x[0];
  return run.summary.completed() ? FateTracker::never : run.summary.t;
}

std::map<double, Columns> profiles_of(const Run& run, const std::vector<std::string>& columns) {
  const Columns all = run.read("profiles", columns);
  std::map<double, Columns> profiles;
  for (std::size_t k = 0; k < all.at("t").size(); ++k) {
    for (const auto& [name, column] : all) profiles[all.at("t")[k]][name].push_back(column[k]);
  }
  return profiles;
}

Curve static_profile(double to) {
  Curve profile{"harmonic map", {}, {}, Mark::points, 0};
  for (int k = 0; k <= 40; ++k)
    add_point(profile, to * k / 40, std::cos(StaticSolution{}(to * k / 40).theta));
  return profile;
}

Panel without_legend(Panel panel) {
  for (Curve& curve : panel.curves) curve.label.clear();
  return panel;
}

Curve circle(const std::string& label, double radius) {
  Curve curve{label, {}, {}};
  for (int k = 0; k <= 120; ++k)
    add_point(curve, radius * std::cos(k * std::numbers::pi / 60),
              radius * std::sin(k * std::numbers::pi / 60));
  return curve;
}

Curve guide(const Curve& data, double order) {
  return mapped({fmt::format("order {}", order), data.x, data.y},
                [&](double x, double) { return 2 * data.y[0] * std::pow(x / data.x[0], order); });
}

Curve speed_by_scale(const Run& run, double below) {
  Columns series = run.read("series", {"scale", "speed"});
  const Numbers &scale = series["scale"], &speed = series["speed"];
  const auto rises = [=](double s, double next) { return s < below && next > s; };
  const auto end = static_cast<std::size_t>(
      std::min(std::ranges::adjacent_find(scale, rises), std::ranges::min_element(scale)) -
      scale.begin());
  const std::size_t first = start_of_descent(std::span(scale).first(end + 1));
  Curve curve;
  for (std::size_t k = end; k > first; --k) add_point(curve, scale[k], speed[k]);
  return curve;
}

// [nu]
// ν = s s̈/ṡ² is the slope of ln β against ln s. The mesh repeats itself each time that s halves, so
// the slope is taken over such a step.
double nu_around(double s, const std::function<double(double)>& speed) {
  return std::log2(speed(s * std::numbers::sqrt2) / speed(s / std::numbers::sqrt2));
}
// [nu]

}  // namespace wavemap::study
