// Beyond the paper: without equivariance, does the collapse need a mirror symmetry?
//
// Runs: rings deformed by cos σ and cos 2σ, with and without a common mirror, on the adaptive grid.
// Each is there at two resolutions.

#include "study/support/study.hpp"

namespace wavemap::study {
namespace {

std::string both(double coarse, double fine, int digits) {
  return rounded(coarse, digits) + ", " + rounded(fine, digits);
}

Run coarse_of(const Runs& pair) { return pair.most(&Settings::growth).only(); }
Run fine_of(const Runs& pair) { return pair.least(&Settings::growth).only(); }

void with_a_mirror(Study& study, const Runs& runs) {
  Table table{{"A", "first", "second", "outcome, coarse and fine", "at t", "drift along −x",
               "energy from regridding, in %"}};
  for (const Runs& pair : runs.grouped_by(&Settings::amplitude, let("second"))) {
    const Run coarse = coarse_of(pair), fine = fine_of(pair);
    const auto place = [](const Run& run) {
      return -run.read("bubble", {"bubble_x"})["bubble_x"].back();
    };
    const auto share = [](const Run& run) {
      return 100 * run.summary.energy_regrid / run.series("", "energy").y[0];
    };
    table.push_back({fmt::format("{}", fine.settings().amplitude),
                     fmt::format("{}", fine.named("first")),
                     fmt::format("{}", fine.named("second")),
                     coarse.summary.outcome + ", " + fine.summary.outcome,
                     both(coarse.summary.t_fate, fine.summary.t_fate, 6),
                     both(place(coarse), place(fine), 4), both(share(coarse), share(fine), 1)});
  }
  study.table("mirror-collapses", table);
  const Run plainest = fine_of(runs.least(let("second")));
  study.number("mirrorDepth", rounded(plainest.settings().min_scale, 1));
}

void without_a_mirror(Study& study, const Runs& pair) {
  const Summary coarse = coarse_of(pair).summary, fine = fine_of(pair).summary;
  study.number("lopsidedMinimum", rounded(fine.scale_min, 2));
  study.number("lopsidedSpread",
               rounded(100 * std::abs(coarse.scale_min / fine.scale_min - 1), 1) + "%");
}

void mirrors(Study& study) {
  const Runs collapses = study.sweep("mirror-collapses"), misses = study.sweep("lopsided-misses");
  with_a_mirror(study, collapses);
  const Scale time{"t", false, study.paths().preview ? 0.85 : 0.905, 0.913},
      scale{"s(t)", true, 1e-7, 1e-2};
  const Panel scales{time,
                     scale,
                     {fine_of(collapses.most(let("second"))).scale("with a mirror"),
                      fine_of(misses).scale("without")}};
  study.figure("mirrors", {scales});
  without_a_mirror(study, misses);
}

const AddSection add_mirrors({.name = "mirrors",
                              .about = "lopsided rings",
                              .part_of = {"extensions", "stability"},
                              .runs = {"mirror-collapses", "lopsided-misses"},
                              .work = mirrors});

}  // namespace
}  // namespace wavemap::study
