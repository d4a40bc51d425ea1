// Beyond the paper: do the solvers reproduce what is known of neighbouring equations?
//
// Runs: a collapse in 3+1 dimensions, and a spinning lump with and without its potential.

#include "study/support/measures.hpp"

namespace wavemap::study {
namespace {

Panel self_similar(Study& study) {
  const auto profiles =
      profiles_of(study.run("neighbours-three-dimensions"), {"scale", "r", "theta"});
  Panel panel{{"r / s", false, 0, 5}, {"θ"}};
  panel.title = "wave map in 3+1 dimensions";
  const auto exact = [](double x) { return 2 * std::atan(x); };
  for (const double level : {3e-2, 1e-2, 1e-7}) {
    const Columns& nearest = std::ranges::min_element(profiles, {}, [&](const auto& at_time) {
                               return std::abs(std::log(at_time.second.at("scale")[0] / level));
                             })->second;
    const double scale = nearest.at("scale")[0];
    Curve curve{"s = " + rounded(scale, 1), nearest.at("r"), nearest.at("theta")};
    for (double& r : curve.x) r /= scale;
    panel.curves.push_back(
        mapped(between(curve, 0, 5.1), [](double, double theta) { return std::abs(theta); }));
  }
  const Curve miss = mapped(between(panel.curves.back(), 0, 1),
                            [&](double x, double theta) { return std::abs(theta - exact(x)); });
  study.number("selfSimilarMiss", rounded(peak(miss), 1));
  Curve& known = panel.curves.emplace_back(Curve{"exact", {}, {}, Mark::points});
  for (int k = 0; k <= 20; ++k) add_point(known, k / 4.0, exact(k / 4.0));
  return panel;
}

Panel spinning_lump(Study& study) {
  const Runs runs = study.sweep("neighbours-spinning-lump").sorted_by(&Settings::potential);
  const Run &bare = runs[0], &held = runs[1];  // no formula comes before the empty one
  const double rate = held.named("alpha");
  const Curve scale = held.series("with the potential", "scale"), phase = held.series("", "phase");
  const Curve change =
                  mapped(scale, [&](double, double s) { return std::abs(s / scale.y[0] - 1); }),
              lag = mapped(phase, [&](double t, double angle) {
                return std::abs(angle - phase.y[0] - rate * t);
              });
  Panel panel{{"t", false, 0, held.settings().t_end}, {"s(t)", false, 0, 1}};
  panel.title = "spinning lump";
  panel.curves = {scale, bare.series("without it", "scale")};
  study.number("lumpChange", rounded(peak(change), 1));
  study.number("lumpLag", rounded(peak(lag), 1));
  study.number("lumpTurn", rounded(phase.y.back() - phase.y[0], 2));
  return panel;
}

void neighbours(Study& study) {
  study.figure("neighbours", {self_similar(study), spinning_lump(study)}, 2);
}

const AddSection add_neighbours({.name = "neighbours",
                                 .about = "3+1 dimensions, and a potential",
                                 .part_of = {"extensions"},
                                 .runs = {"neighbours-three-dimensions",
                                          "neighbours-spinning-lump"},
                                 .work = neighbours});

}  // namespace
}  // namespace wavemap::study
