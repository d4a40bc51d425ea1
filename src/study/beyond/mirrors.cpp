// Beyond the paper: without equivariance, does the collapse need a mirror symmetry?
//
// Runs: rings deformed by cos σ and cos 2σ, with and without a common mirror, on the adaptive grid.
// Each is there at two resolutions.

#include "study/support/study.hpp"
#include "wavemap/analysis/convergence.hpp"
#include "wavemap/evolve/setup.hpp"
#include "wavemap/io/snapshot.hpp"
#include "wavemap/runs/run.hpp"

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

// The equator w = 0 is a circle for a round bubble. The two scales at the centre would not do: they
// agree for every holomorphic map.
struct Equator {
  double radius;      // along x
  double ovality;     // that over the radius along y, less 1
  double squareness;  // the radius along the diagonal over the mean of those two, less 1
};

Equator equator_of(const std::filesystem::path& snapshot) {
  const SnapshotInfo info = read_snapshot_info(snapshot);
  const Grid grid = make_grid(info.settings, info.history.focus);
  const State state = read_snapshot(snapshot, grid);
  const auto radius = [&](int dx, int dy) {
    constexpr int nodes = 10;  // around the crossing, which keeps the grid's order
    Numbers depth;
    for (int k = 0; k < grid.points() && (k < nodes || depth.end()[-nodes / 2] < 0); ++k)
      depth.push_back(-state.q(k * dx, k * dy).w);
    return std::hypot(dx, dy) *
           polynomial_through(std::span(depth).last(nodes),
                              std::span(grid.axis().x()).subspan(depth.size() - nodes, nodes), 0);
  };
  const double x = radius(1, 0), y = radius(0, 1);
  return {x, std::abs(x / y - 1), std::abs(2 * radius(1, 1) / (x + y) - 1)};
}

void roundness(Study& study) {
  const Runs runs = study.sweep("deformed-collapse"), circular = runs.least(&Settings::deform),
             oval = runs.most(&Settings::deform);
  const auto equators = [](const Run& run) {
    std::vector<Equator> all;
    for (const std::filesystem::path& file : snapshot_files(run.folder))
      all.push_back(equator_of(file));
    return all;
  };
  const std::vector<Equator> round_coarse = equators(coarse_of(circular)),
                             round = equators(fine_of(circular)),
                             coarse = equators(coarse_of(oval)), fine = equators(fine_of(oval));
  Table table{{"radius of the equator", "ovality, coarse and fine", "squareness, coarse and fine",
               "squareness of a circular ring"}};
  for (std::size_t k = 0; k < fine.size(); ++k) {
    table.push_back({rounded(fine[k].radius, 2), both(coarse.at(k).ovality, fine[k].ovality, 2),
                     both(coarse[k].squareness, fine[k].squareness, 1),
                     both(round_coarse.at(k).squareness, round.at(k).squareness, 1)});
  }
  study.table("roundness", table);
  study.number("ovalityLate", rounded(fine.back().ovality, 2));
  study.number("ovalityDepth", table.back()[0]);
  const Numbers asymmetry = fine_of(oval).read("bubble", {"asymmetry"})["asymmetry"];
  study.number("asymmetryFirst", rounded(asymmetry.front(), 2));
  study.number("asymmetryLast", rounded(asymmetry.back(), 2));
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
  roundness(study);
}

const AddSection add_mirrors({.name = "mirrors",
                              .about = "lopsided rings",
                              .part_of = {"extensions", "stability"},
                              .runs = {"mirror-collapses", "lopsided-misses", "deformed-collapse"},
                              .work = mirrors});

}  // namespace
}  // namespace wavemap::study
