// Beyond the paper: where is the threshold of the equation, as opposed to that of a grid?
//
// Runs: radial bounces ever nearer to it and one collapse just above; the searches on three grids.

#include "study/support/measures.hpp"
#include "wavemap/analysis/convergence.hpp"
#include "wavemap/io/experiment.hpp"
#include "wavemap/io/files.hpp"

namespace wavemap::study {
namespace {

struct Threshold {
  double amplitude;
  Curve least;  // the minimum scale against the amplitude, deepest first
};

// The line through the two deepest bounces meets s = 0 near the threshold.
Threshold continuum_threshold(const Study& study) {
  const Runs runs = study.sweep("radial-bounces").sorted_by(&Settings::amplitude, std::greater());
  Curve least{"radial solver", {}, {}, Mark::points};
  for (const Run& run : runs) {
    if (run.summary.outcome != "bounced") throw RunError(run.folder.string() + " was to bounce");
    add_point(least, run.settings().amplitude, run.summary.scale_min);
  }
  return {polynomial_through(std::span(least.y).first(2), std::span(least.x).first(2), 0), least};
}

// How far the threshold of each grid falls short, as the table `name`. The last order is `number`.
Panel grids(Study& study, const std::string& name, const std::vector<int>& searches,
            double continuum, const std::string& number) {
  Table table{{"quarter N", "A*(h)", "below the continuum", "order"}};
  Curve gap{"uniform grids", {}, {}, Mark::both};
  for (const int search : searches) {
    const std::filesystem::path folder = study.folder(fmt::format("critical-{}", search));
    const int points = from_toml(read_text(folder / "search.toml"), folder / "search.toml").points;
    const double found = threshold_in(folder);
    add_point(gap, 1.0 / (points - 1), continuum - found);
    table.push_back({std::to_string(points), rounded(found, 6), rounded(gap.y.back()),
                     rounded(last_order(gap), 2)});
  }
  study.table(name, table);
  study.number(number, table.back()[3]);
  return {.x = {"h", true, gap.x.back() / 1.3, gap.x[0] * 1.3},
          .y = {"A*(continuum) − A*(h)", true, gap.y.back() / 1.3, gap.y[0] * 2.5},
          .curves = {gap, guide(gap, 0.8)}};
}

void threshold(Study& study) {
  const Threshold found = continuum_threshold(study);
  const Run above = study.run("radial-above");
  if (above.summary.outcome != "collapsed" || above.settings().amplitude < found.amplitude) {
    throw RunError("the collapse in radial-above.toml does not bracket the extrapolated threshold");
  }
  Curve near = found.least;
  std::ranges::transform(near.x, near.x.begin(),
                         [&](double amplitude) { return found.amplitude - amplitude; });
  const Curve line = mapped({"linear", near.x, near.y}, [&](double distance, double) {
    return near.y[0] * distance / near.x[0];
  });
  study.figure(
      "threshold",
      {{.x = {"A* − A", true, 1e-6, 0.1}, .y = {"minimum s", true}, .curves = {near, line}},
       grids(study, "threshold", {161, 321, 641}, found.amplitude, "gapOrder")},
      2);
  study.number("trueThreshold", rounded(found.amplitude, 7));
  Table bounces{{"A", "minimum s", "its error"}};
  for (const Run& run : study.sweep("radial-bounces")) {
    bounces.push_back({fmt::format("{}", run.settings().amplitude),
                       rounded(run.summary.scale_min, 5), rounded(run.summary.scale_min_error, 1)});
  }
  study.table("bounces", bounces);
}

void threshold_1281(Study& study) {
  grids(study, "threshold-1281", {161, 321, 641, 1281}, continuum_threshold(study).amplitude,
        "gapOrderFiner");
}

const AddSection add_threshold({.name = "threshold",
                                .about = "the threshold of the equation, and of three grids",
                                .part_of = {"extensions"},
                                .runs = {"radial-bounces", "radial-above", "critical-161",
                                         "critical-321", "critical-641"},
                                .work = threshold});

const AddSection add_threshold_1281({.name = "threshold_1281",
                                     .about = "the threshold of a fourth, finer grid",
                                     .runs = {"radial-bounces", "critical-161", "critical-321",
                                              "critical-641", "critical-1281"},
                                     .work = threshold_1281});

}  // namespace
}  // namespace wavemap::study
