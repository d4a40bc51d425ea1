// Beyond the paper: do the solvers reproduce what is known of neighbouring equations?
//
// Runs: a collapse in 3+1 dimensions, and a spinning lump with and without its potential.

#include "study/support/study.hpp"
#include "wavemap/io/csv.hpp"

namespace wavemap::study {
namespace {

Panel self_similar(Study& study) {
  const Run run = study.run("neighbours-three-dimensions");
  Columns table = read_columns(study.folder("neighbours-three-dimensions") / "profiles.csv",
                               {"scale", "r", "theta"});
  Panel panel{{"r / s", false, 0, 5}, {"θ"}};
  panel.title = "wave map in 3+1 dimensions";
  const auto exact = [](double x) { return 2 * std::atan(x); };
  double miss = 0;
  for (const double level : {3e-2, 1e-2, 1e-7}) {
    const double scale = std::ranges::min(table["scale"], {},
                                          [&](double s) { return std::abs(std::log(s / level)); });
    Curve& curve = panel.curves.emplace_back(Curve{"s = " + rounded(scale, 1), {}, {}});
    miss = 0;
    for (std::size_t k = 0; k < table["r"].size(); ++k) {
      if (table["scale"][k] != scale) continue;
      curve.x.push_back(table["r"][k] / scale);
      curve.y.push_back(std::abs(table["theta"][k]));
      if (curve.x.back() <= 1)
        miss = std::max(miss, std::abs(curve.y.back() - exact(curve.x.back())));
    }
    curve = filtered(curve, [](double x, double) { return x <= 5.1; });
  }
  Curve& known = panel.curves.emplace_back(Curve{"exact", {}, {}, Mark::points});
  for (int k = 0; k <= 20; ++k) {
    known.x.push_back(k / 4.0);
    known.y.push_back(exact(k / 4.0));
  }
  study.number("selfSimilarMiss", rounded(miss, 1));
  return panel;
}

Panel spinning_lump(Study& study) {
  const Runs runs = study.sweep("neighbours-spinning-lump").sorted_by(&Settings::potential);
  const Run &bare = runs[0], &held = runs[1];  // no formula comes before the empty one
  const double rate = std::get<double>(held.settings().let.at("alpha"));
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
