// Beyond the paper: is the prefactor of the law of collapse 1.04/e or 2/e, and what are the
// constants for higher winding?
//
// Runs: radial collapses to s = 1e-20 for k = 1, and to 1e-300 for k = 2 and 3.

#include <numbers>

#include "study/support/study.hpp"
#include "wavemap/runs/fit.hpp"

namespace wavemap::study {
namespace {

constexpr double euler = std::numbers::e;

std::string data_name(const Settings& settings) {
  return fmt::format("{} {}", settings.data == Data::ring ? "ring" : "Gaussian",
                     settings.amplitude);
}

ModulationFit sound_fit(const Study& study, const Run& run) {
  ModulationFit fit = fit_modulation(read_scale_series(run.folder));
  if (!fit.warnings.empty() && !study.paths().preview)
    throw RunError(run.folder.string() + ": " + fit.warnings[0]);
  return fit;
}

// [windows]
// c e from windows of two decades, against their smallest scale.
Curve prefactors(const Run& run, const std::string& label, int terms = modulation_terms) {
  const Descent descent = descent_of(read_scale_series(run.folder));
  Curve curve{label, {}, {}, Mark::both};
  for (int decade = 7; std::pow(10, -decade) > 0.99 * run.settings().min_scale; ++decade) {
    const double s = std::pow(10, -decade);
    add_point(curve, s, euler * fit_local_constant(descent, {s, 100 * s}, 1, terms).value);
  }
  return curve;
}
// [windows]

// Why a fit of the leading term alone finds another prefactor.
Panel few_terms(Study& study, const Run& run) {
  Panel panel{{"scale s", true, 3e-7, 3e-21}, {"|c × e / 2 − 1|", true, 3e-5, 1}};
  const auto gap = [](double, double value) { return std::abs(value / 2 - 1); };
  for (const int terms : {1, 2, 4, modulation_terms}) {
    panel.curves.push_back(
        mapped(prefactors(run, fmt::format("{} term{}", terms, terms > 1 ? "s" : ""), terms), gap));
  }
  const Descent descent = descent_of(read_scale_series(run.folder));
  study.number("termsOne", rounded(euler * fit_local_constant(descent, {1e-12, 1e-8}, 1, 1).value));
  return panel;
}

// Do the data choose the series' second coefficient, if they may?
void free_logarithm(Study& study, const Runs& runs, const Run& quoted) {
  Table table{
      {"data", "coefficient of ln X", "c × e", "coefficient, 3 decades higher", "c × e there"}};
  for (const Run& run : runs) {
    const Descent descent = descent_of(read_scale_series(run.folder));
    const double low = run.settings().min_scale;
    const FreeLogarithm deep = fit_free_logarithm(descent, {low, 1e4 * low}),
                        higher = fit_free_logarithm(descent, {1e3 * low, 1e7 * low});
    table.push_back({data_name(run.settings()), rounded(deep.coefficient, 4),
                     rounded(euler * deep.prefactor, 5), rounded(higher.coefficient, 4),
                     rounded(euler * higher.prefactor, 5)});
    if (run.folder != quoted.folder) continue;
    study.number("freeCoefficient",
                 with_error(deep.coefficient, std::abs(deep.coefficient - higher.coefficient)));
    study.number("freePrefactor", with_error(euler * deep.prefactor,
                                             euler * std::abs(deep.prefactor - higher.prefactor)));
  }
  study.table("rate-logarithm", table);
  study.number("seriesCoefficient", rounded(modulation_coefficients()[1], 4));
}

void prefactor(Study& study) {
  const Runs runs = study.sweep("rate-collapses");
  const Run quoted = runs.with(&Settings::data, Data::ring).with(&Settings::amplitude, 0.87).only();
  Panel five{{"amplitude A", false, 0.8, 1.25},
             {"c × e − 2, in thousandths", false, -0.5, 1.8},
             {{"ring", {}, {}, Mark::points, 0},
              {"its last window", {}, {}, Mark::points, 5},
              {"Gaussian ring", {}, {}, Mark::points, 2},
              {"its last window", {}, {}, Mark::points, 7},
              {"Kim's value", {0.8, 1.25}, {0, 0}, Mark::line, 7}}};
  Table table{{"data", "T", "c × e at the end", "extrapolated", "error", "from window",
               "extrapolation", "resolution"}};
  double furthest = 0;
  for (const Run& run : runs) {
    const ModulationFit fit = sound_fit(study, run);
    const double last = prefactors(run, "").y.back(), limit = euler * fit.constant.value,
                 error = euler * fit.constant.error;
    const auto draw = [&](std::size_t curve, double value, double bar) {
      Curve& points = five.curves[curve + (run.settings().data == Data::ring ? 0 : 2)];
      add_point(points, run.settings().amplitude, 1000 * (value - 2));
      points.y_error.push_back(1000 * bar);
    };
    draw(0, limit, error);
    draw(1, last, 0);
    if (run.folder == quoted.folder) study.number("prefactor", with_error(limit, error));
    furthest = std::max(furthest, std::abs(last / 2 - 1));
    table.push_back({data_name(run.settings()), rounded(run.summary.t, 6), rounded(last, 6),
                     rounded(limit, 6), rounded_error(error), rounded(euler * fit.window_error, 1),
                     rounded(euler * fit.extrapolation_error, 1),
                     rounded(euler * fit.resolution_error, 1)});
  }
  study.figure("rate", {few_terms(study, quoted), five}, 2);
  study.table("rate", table);
  study.number("prefactorSpread", rounded(100 * furthest, 2) + "%");
  free_logarithm(study, runs, quoted);
}

void windings(Study& study) {
  std::vector<Panel> panels;
  for (const Run& run : study.sweep("rate-windings")) {
    const int k = run.settings().winding;
    const ModulationFit fit = sound_fit(study, run);
    const double formula = modulation_constant(k);
    Curve windows{"windows", {}, {}, Mark::points, 1},
        limit{"extrapolated", {0}, {fit.constant.value}, Mark::points, 0};
    limit.y_error = {fit.constant.error};
    for (const LocalConstant& local : fit.local)
      add_point(windows, local.speed * local.speed, local.value);
    const double from = -0.06 * windows.x.back(), to = 1.06 * windows.x.back();
    panels.push_back(
        {{"β^2", false, from, to},
         {fmt::format("fitted C_{}", k)},
         {windows, limit, {"formula", {from, to}, {formula, formula}, Mark::line, 7}}});
    const std::string name = k == 2 ? "constantTwo" : "constantThree";
    study.number(name, with_error(fit.constant.value, fit.constant.error));
    study.number(name + "Formula", rounded(formula, 4));
  }
  study.figure("rate-windings", panels, 2);
}

void rate(Study& study) {
  prefactor(study);
  windings(study);
}

const AddSection add_rate({.name = "rate",
                           .about = "the constants of the law of collapse",
                           .part_of = {"extensions"},
                           .runs = {"rate-collapses", "rate-windings"},
                           .work = rate});

}  // namespace
}  // namespace wavemap::study
