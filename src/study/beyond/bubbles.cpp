// The pictures that define a bubble and its outcome.
//
// Runs: a bounce and a collapse with the radial solver.

#include <numbers>

#include "study/support/study.hpp"
#include "wavemap/model/profiles.hpp"

namespace wavemap::study {
namespace {

std::vector<Panel> harmonic_maps() {
  Panel density{{"r / s", false, 0, 3}, {"s^2 ρ"}}, profile{density.x, {"w", false, -1, 1}};
  profile.x_rules = {1};
  profile.y_rules = {0};
  for (const int k : {1, 2, 3}) {
    Curve angle{fmt::format("k = {}", k), {}, {}};
    for (int n = 1; n <= 300; ++n)
      add_point(angle, n / 100.0, StaticSolution{1, k}(n / 100.0).theta);
    profile.curves.push_back(mapped(angle, [](double, double theta) { return std::cos(theta); }));
    density.curves.push_back(mapped(angle, [=](double r, double theta) {
      return std::pow(k * std::sin(theta) / r, 2) / (4 * std::numbers::pi);
    }));
  }
  return {density, profile};
}

Panel outcome_of(const Run& run) {
  const Summary& summary = run.summary;
  const bool bounced = summary.outcome == "bounced";
  const double level =
      bounced ? run.settings().bounce_factor * summary.scale_min : summary.scale_min;
  Panel panel{{"t", false, 0.5, 1.02}, {"s(t)", true, 1e-4, 1}, {run.scale()}};
  if (bounced)
    panel.curves.push_back(
        {"minimum of s", {summary.t_scale_min}, {summary.scale_min}, Mark::points});
  panel.curves.push_back({summary.outcome, {summary.t_fate}, {level}, Mark::points, 2});
  panel.y_rules = {level};
  return panel;
}

void bubbles(Study& study) {
  std::vector<Panel> panels = harmonic_maps();
  for (const Run& run : study.sweep("two-outcomes")) panels.push_back(outcome_of(run));
  study.figure("bubbles", panels, 2);
}

const AddSection add_bubbles({.name = "bubbles",
                              .about = "what a bubble is",
                              .part_of = {"extensions"},
                              .runs = {"two-outcomes"},
                              .work = bubbles});

}  // namespace
}  // namespace wavemap::study
