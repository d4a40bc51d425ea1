// Beyond the paper: how does the scale vanish exactly at the threshold?
//
// Runs: for each of three families on two meshes, bounces that say where the threshold is, and one
// run at it. The deep section follows the ring further, and adds a bounce and a collapse whose
// amplitudes are 1e-7 apart.

#include "study/support/measures.hpp"
#include "wavemap/analysis/convergence.hpp"
#include "wavemap/analysis/threshold.hpp"
#include "wavemap/analysis/threshold_law.hpp"

namespace wavemap::study {
namespace {

constexpr double fastest_compared = 0.025;

// One family of data on one mesh.
struct Approach {
  explicit Approach(const Runs& on_mesh) {
    const Runs runs = on_mesh.sorted_by(&Settings::amplitude);
    const auto above =
        std::ranges::find_if(runs, [](const Run& run) { return run.summary.outcome != "bounced"; });
    std::vector<Trial> bounces;
    for (const Run& run : std::span(runs.begin(), above))
      bounces.push_back({run.settings().amplitude, Fate::bounced, 0, run.summary.scale_min});
    const std::optional<Estimate> found = extrapolate_minima(bounces);
    if (!found || above == runs.end() || above->summary.outcome != "collapsed") {
      throw RunError(fmt::format("{} needs bounces on a line, and a collapse above them",
                                 runs.at(0).folder.parent_path().string()));
    }
    threshold = *found;
    tuned_amplitude = above->settings().amplitude;
    deepest_amplitude = above[-1].settings().amplitude;
    tuned = speed_by_scale(*above);
    deepest = speed_by_scale(above[-1]);
  }

  // [tuning]
  // At one scale, β² is nearly linear in the amplitude. That takes the tuned run the last small
  // step to A*, or to the end of A*'s error bar.
  double speed(double s, double amplitude) const {
    const double here = interpolate(tuned.x, tuned.y, s),
                 below = interpolate(deepest.x, deepest.y, s);
    return std::sqrt(
        std::lerp(here * here, below * below,
                  (tuned_amplitude - amplitude) / (tuned_amplitude - deepest_amplitude)));
  }
  double nu(double s, double offset = 0) const {
    return nu_around(s, [&](double at) { return speed(at, threshold.value + offset); });
  }
  // [tuning]

  Estimate threshold;
  double tuned_amplitude = 0, deepest_amplitude = 0;
  Curve tuned, deepest;
};

struct CriticalFamily {
  CriticalFamily(std::string label, const Runs& runs)
      : name(std::move(label)),
        fine(runs.least(&Settings::radial_step)),
        coarse(runs.most(&Settings::radial_step)),
        mesh_error(runs) {}

  std::string name;
  Approach fine, coarse;
  MeshError mesh_error;
};

// A single run as it is, with no step to the threshold.
Curve nu_of_run(const Run& run, int style) {
  const Curve descent = speed_by_scale(run);
  const auto speed = [&](double s) { return interpolate(descent.x, descent.y, s); };
  Curve curve{"", {}, {}, Mark::line, style};
  for (double s = 4e-4; std::isfinite(nu_around(s, speed)); s /= 1.2)
    add_point(curve, speed(s), nu_around(s, speed));
  return curve;
}

template <class Law>
Curve law_curve(const std::string& label, int style, Law law) {
  Curve curve{label, {}, {}, Mark::line, style};
  for (int k = 0; k <= 60; ++k) {
    curve.x.push_back(fastest_compared * std::pow(10, -k / 20.0));
    curve.y.push_back(law(curve.x.back()));
  }
  return curve;
}

// A bounce, the same on a coarser mesh, and a collapse.
void direct_bracket(Study& study, const Runs& runs) {
  const Runs low = runs.least(&Settings::amplitude).sorted_by(&Settings::radial_step);
  Table table{{"A", "radial-step", "outcome", "minimum s", "at t"}};
  for (const auto& [folder, run] : low + runs.most(&Settings::amplitude)) {
    const bool bounce = run.settings.amplitude == low[0].settings().amplitude;
    if (run.outcome != (bounce ? "bounced" : "collapsed")) {
      throw RunError(fmt::format("{} {}, so threshold-bracket.toml is no bracket", folder.string(),
                                 run.outcome));
    }
    table.push_back({fmt::format("{}", run.settings.amplitude),
                     fmt::format("{}", run.settings.radial_step), run.outcome,
                     bounce ? rounded(run.scale_min, 2) : "–", rounded(run.t_scale_min, 5)});
  }
  study.table("threshold-bracket", table);
  study.number("bracketLow", table[1][0]);
  study.number("bracketHigh", table.back()[0]);
  study.number(
      "bracketMeshShare",
      rounded(100 * (1 - low.back().summary.scale_min / low[0].summary.scale_min), 2) + "%");
}

double law(double speed) { return nu_at_threshold(speed).value; }
double law_error(double speed) { return nu_at_threshold(speed).error; }

// The families against the law: their points, what is left of them, and the table of both.
struct Comparison {
  explicit Comparison(const std::vector<CriticalFamily>& families) {
    for (int f = 0; const CriticalFamily& family : families) points.push_back(measure(family, ++f));
  }

  // ν against β at the threshold. The table gets the two parts of its error.
  Curve measure(const CriticalFamily& family, int style) {
    const Approach& fine = family.fine;
    Curve curve{family.name, {}, {}, Mark::points, style};
    // The families take turns along the axis, so that their points do not hide each other.
    const double first = 2e-4 / std::pow(4, (style - 1) / 3.0);
    for (double s = first; std::isfinite(fine.nu(s) + family.coarse.nu(s)); s /= 4) {
      const double speed = fine.speed(s, fine.threshold.value), nu = fine.nu(s);
      if (speed > fastest_compared) continue;
      const double mesh = family.mesh_error(family.coarse.nu(s), nu),
                   distance = std::abs(fine.nu(s, -fine.threshold.error) - nu),
                   excess = nu - law(speed);
      add_point(curve, speed, nu);
      curve.y_error.push_back(mesh + distance);
      table.push_back({family.name, rounded(speed), rounded(nu, 4), rounded(mesh, 1),
                       rounded(distance, 1), rounded(law(speed), 4),
                       rounded_error(law_error(speed)),
                       mesh + distance < std::abs(excess) / 5 ? rounded(excess / speed, 2) : "–"});
    }
    if (curve.x.empty()) throw RunError("the runs of the " + family.name + " end too soon");
    return curve;
  }

  // The points beside the law and its `rivals`, which the `names` label in place.
  Panel beside(const Scale& nu, const std::vector<Curve>& rivals,
               const std::vector<Note>& names) const {
    Panel values{.x = speeds, .y = nu, .curves = {law_curve("", 0, law)}, .notes = names};
    for (const double side : {1, -1}) {
      values.curves.push_back(
          law_curve("", 7, [=](double speed) { return law(speed) + side * law_error(speed); }));
    }
    values.curves.push_back(law_curve("", 4, [](double) { return 0.5; }));
    values.curves.insert(values.curves.end(), rivals.begin(), rivals.end());
    values.curves.insert(values.curves.end(), points.begin(), points.end());
    return values;
  }

  Panel distances() const {
    Panel panel{speeds, {"ν − threshold law", true, 1e-4, 0.1}};
    for (const Curve& curve : points)
      panel.curves.push_back(
          mapped(curve, [](double speed, double nu) { return nu - law(speed); }));
    panel.curves.push_back(law_curve("the law's uncertainty", 7, law_error));
    return panel;
  }

  Scale speeds{"speed β", true, 1e-4, 0.03};
  std::vector<Curve> points;
  Table table{{"data", "β", "ν", "mesh error", "distance error", "threshold law", "its uncertainty",
               "(ν − law)/β"}};
};

std::vector<CriticalFamily> families_with(Study& study, const Runs& ring) {
  return {{"ring", ring},
          {"Gaussian ring", study.sweep("threshold-gaussian")},
          {"hump at rest", study.sweep("threshold-hump")}};
}

void criticality(Study& study) {
  const std::vector<CriticalFamily> families = families_with(study, study.sweep("threshold-ring"));
  const Comparison found(families);
  study.figure("critical-rate",
               {found.beside({"ν", false, 0, 0.9}, {law_curve("", 5, nu_of_collapse)},
                             {{"threshold law", 3e-4, 0.6},
                              {"pure τ^2", 2e-3, 0.45},
                              {"ordinary collapse", 2e-3, 0.15}})});
  study.table("critical-rate", found.table);
}

void criticality_deep(Study& study) {
  const Runs bracket = study.sweep("threshold-bracket");
  direct_bracket(study, bracket);

  Runs ring = study.sweep("threshold-ring");
  std::erase_if(ring, [](const Run& run) { return run.summary.outcome != "bounced"; });
  const std::vector<CriticalFamily> families =
      families_with(study, ring + study.sweep("threshold-deep") + bracket);
  const Runs ends = bracket.least(&Settings::radial_step);
  const Comparison found(families);
  const Panel values = found.beside({"ν", false, 0.48, 0.62},
                                    {nu_of_run(ends.least(&Settings::amplitude).only(), 6),
                                     nu_of_run(ends.most(&Settings::amplitude).only(), 5)},
                                    {{"threshold law", 1.6e-4, 0.558},
                                     {"its uncertainty", 1.2e-2, 0.542},
                                     {"pure τ^2", 3e-3, 0.509},
                                     {"ring just below A*", 2.2e-4, 0.595},
                                     {"ring just above A*", 6.5e-4, 0.518}});
  study.figure("critical-deep", {values, found.distances()});
  study.table("critical-deep", Comparison({families[0]}).table);

  const Curve& deepest = found.points[0];
  const double speed = deepest.x.back(), nu = deepest.y.back(), error = deepest.y_error.back();
  study.number("criticalSpeed", rounded(speed, 2));
  study.number("criticalNu", with_error(nu, error));
  study.number("criticalNuLaw", with_error(law(speed), law_error(speed)));
  study.number("criticalNuOrdinary", rounded(nu_of_collapse(speed), 2));
  // The height of ν above 1/2, over the law's, measures the power of the logarithm.
  const double height = law(speed) - 0.5, ratio = (nu - 0.5) / height;
  study.number("criticalLogarithm", with_error(ratio, (error + ratio * law_error(speed)) / height));
}

const AddSection add_criticality({.name = "criticality",
                                  .about = "how the scale vanishes at the threshold",
                                  .part_of = {"extensions"},
                                  .runs = {"threshold-ring", "threshold-gaussian",
                                           "threshold-hump"},
                                  .work = criticality});

const AddSection add_criticality_deep(
    {.name = "criticality_deep",
     .about = "the ring nearer to its threshold, and a bracket of that",
     .runs = {"threshold-ring", "threshold-gaussian", "threshold-hump", "threshold-bracket",
              "threshold-deep"},
     .work = criticality_deep});

}  // namespace
}  // namespace wavemap::study
