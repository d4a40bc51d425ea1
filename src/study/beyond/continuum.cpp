// Beyond the paper: does the solution in the plane converge to the true one, and how far is the
// paper's curve to be trusted?
//
// Runs: A = 0.81871172 with the radial solver, and in the plane on three grids.

#include <map>

#include "study/support/measures.hpp"
#include "wavemap/analysis/convergence.hpp"
#include "wavemap/analysis/rate_fit.hpp"
#include "wavemap/evolve/setup.hpp"

namespace wavemap::study {
namespace {

// The error is the largest in the paper's fit window, where the bubble has formed and is resolved.
Panel orders(Study& study, const Curve& exact) {
  const FitOptions window;
  Table table{{"method", "quarter N", "relative error of s", "order"}};
  std::map<std::string, Curve> errors;
  for (const Run& run :
       study.sweep("plane-refinement").sorted_by(&Settings::points).sorted_by(&Settings::method)) {
    const std::string method = info_of(run.settings().method).name;
    Curve& error = errors.try_emplace(method, Curve{method, {}, {}, Mark::both}).first->second;
    add_point(error, make_axis(run.settings()).finest(),
              peak(scale_error(run.scale(), exact, window.from, window.to)));
    table.push_back({method, std::to_string(run.summary.points), rounded(error.y.back()),
                     rounded(last_order(error))});
  }
  study.table("continuum", table);
  study.number("planeOrder", rounded(last_order(errors["rattle4"])));
  return {.x = {"h", true, 1e-3, 1e-2},
          .y = {"relative error of s", true},
          .curves = {errors["rattle"], errors["rattle4"], guide(errors["rattle4"], 4)}};
}

void continuum(Study& study) {
  const Run radial = study.run("radial-near-critical"), paper = study.run("near-critical"),
            finer = study.run("finer");
  const Curve exact = radial.scale("continuum");
  const auto on_grid = [](const Run& run) {
    return run.scale(fmt::format("N = {}", run.summary.points));
  };

  // The square's boundary cannot reach the origin before t = 1, so until then the problems are the
  // same.
  const Curve error = scale_error(on_grid(paper), exact, 0.8, 1);
  const double t_leaves = filtered(error, [](double, double size) { return size > 0.01; }).x.at(0);
  const Scale time{"t", false, 0.8, 1};
  study.figure("continuum",
               {{.x = time,
                 .y = {"s(t)", true, 1e-3, 0.3},
                 .curves = {exact, on_grid(paper), on_grid(finer)},
                 .x_rules = {t_leaves}},
                orders(study, exact)},
               2);
  study.number("leavesTime", rounded(t_leaves));
  study.number(
      "leavesSpacings",
      rounded(interpolate(exact.x, exact.y, t_leaves) / make_axis(paper.settings()).finest(), 2));
  study.number("trueLeastScale", rounded(radial.summary.scale_min, 6));
  study.number("trueLeastTime", rounded(radial.summary.t_scale_min, 4));
}

const AddSection add_continuum({.name = "continuum",
                                .about = "the plane against the radial solver",
                                .part_of = {"extensions"},
                                .runs = {"radial-near-critical", "near-critical", "finer",
                                         "plane-refinement"},
                                .work = continuum});

}  // namespace
}  // namespace wavemap::study
