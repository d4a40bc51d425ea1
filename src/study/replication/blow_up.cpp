// Section 6.4: does the last solution below the threshold look like a collapse?
//
// Run: A = 0.81871172 on the quarter. Its scale is fitted to the rate law, and its profile is
// compared with the harmonic map.

#include "study/support/measures.hpp"
#include "wavemap/analysis/convergence.hpp"
#include "wavemap/analysis/rate_fit.hpp"
#include "wavemap/evolve/setup.hpp"
#include "wavemap/grid/ghosts.hpp"
#include "wavemap/io/snapshot.hpp"
#include "wavemap/plot/picture.hpp"
#include "wavemap/runs/run.hpp"

namespace wavemap::study {
namespace {

void fit(Study& study, const Curve& scale) {
  // [fit]
  const FitOptions window;  // the paper's
  const RateFit fit = fit_rate(scale.x, scale.y, window);
  study.compare("fit_T", fit.T.value, 8);
  study.compare("fit_b", fit.b.value, 8);
  study.compare("fit_residual", fit.residual, 8);
  // [fit]

  const Curve law = mapped({"fit", scale.x, scale.y}, [&](double t, double) { return fit(t); });
  const Curve residuals = mapped(between(scale, window.from, window.to),
                                 [&](double t, double s) { return 1e5 * (s - fit(t)); });
  study.figure("fit",
               {{.x = {"t", false, 0.8, 1},
                 .y = {"s(t)", false, 0, 0.05},
                 .curves = {scale, law},
                 .title = fmt::format("T = {:.5f} ± {:.5f},  b = {:.3f} ± {:.3f}", fit.T.value,
                                      fit.T.error, fit.b.value, fit.b.error),
                 .x_rules = {window.from, window.to}},
                {.x = {"t", false, window.from - 0.001, window.to + 0.001},
                 .y = {"(s − fit) × 10^5", false, -5, 3},
                 .curves = {{"", residuals.x, residuals.y, Mark::points}},
                 .x_rules = {window.from, window.to},
                 .y_rules = {0}}},
               2);
  study.number("fitT", rounded(fit.T.value, 8));
  study.number("fitB", rounded(fit.b.value, 8));
  study.number("fitTError", rounded(fit.T.error, 1));
  study.number("fitResidual", rounded(fit.residual, 8));
  study.number("fitPoints", std::to_string(fit.points));
}

// The residuals are smooth, not noise, so the standard errors flatter. Moving the window shows
// more.
void other_windows(Study& study, const Curve& scale) {
  Table table{{"window", "prefactor", "T", "its error", "b", "its error", "residual"}};
  const auto add = [&](const FitOptions& options) {
    const RateFit fit = fit_rate(scale.x, scale.y, options);
    table.push_back({fmt::format("{:.3f} to {:.3f}", options.from, options.to),
                     options.model == RateModel::paper ? "1.04/e" : "2/e", rounded(fit.T.value, 6),
                     rounded(fit.T.error, 1), rounded(fit.b.value, 5), rounded(fit.b.error, 1),
                     rounded(fit.residual, 2)});
  };
  const FitOptions paper;
  for (const double shift : {-0.014, 0.0, 0.014, 0.028, 0.042}) {
    add({paper.from + shift - 1e-9, paper.to + shift + 1e-9});
  }
  add({paper.from, paper.to, RateModel::kim});
  study.table("fit-windows", table);
}

void minimum(Study& study, const Run& run, const Grid& grid) {
  Columns axis = run.read("axis", {"w_min_axis"});
  const Curve depth =
      mapped({"", axis["t"], axis["w_min_axis"]}, [](double, double w) { return -w; });
  study.compare("w_min", -peak(depth), 9);
  study.compare("t_w_min", place_of_peak(depth), 6);

  // The last snapshot is at the paper's time of the minimum.
  State state = read_snapshot(snapshot_files(run.folder).back(), grid);
  fill_ghosts(grid, state.q, 3);
  const double everywhere = BubbleMeter(grid)(state.q).w_min;
  const Claim& claim = study.claim("w_min_overall");
  study.judge(claim.id, rounded(everywhere, 8),
              verdict_if(claim.agrees_with(everywhere), claim.agrees_with(-peak(depth))),
              "it is the minimum on the x axis; at the same time w is lower off the axis");
  study.number("wMin", rounded(-peak(depth), 9));
  study.number("wMinTime", rounded(place_of_peak(depth), 6));
  study.number("wMinGrid", rounded(everywhere, 8));
}

void profiles(Study& study, const Run& run, const Grid& grid, const Curve& scale) {
  Panel panel{
      .x = {"r", false, 0, 8}, .y = {"w(t, s r)", false, -1, 1}, .curves = {static_profile(8)}};
  for (const std::filesystem::path& file : snapshot_files(run.folder)) {
    const double t = read_snapshot_info(file).t, s = interpolate(scale.x, scale.y, t);
    const State state = read_snapshot(file, grid);
    Curve& curve = panel.curves.emplace_back(Curve{fmt::format("t = {}", t), {}, {}});
    Numbers w(grid.points());
    for (int i = 0; i < grid.points(); ++i) w[i] = state.q(i, 0).w;
    for (int k = 0; k <= 160; ++k)
      add_point(curve, k / 20.0, interpolate(grid.axis().x(), w, s * (k / 20.0)));
  }
  study.figure("profiles", {panel});
  const double gap = peak(mapped(
      filtered(panel.curves.back(), [](double r, double) { return r < 2; }),
      [](double r, double w) { return std::abs(w - std::cos(StaticSolution{}(r).theta)) / 2; }));
  study.judge("profile", rounded(100 * gap, 2) + "% at the minimum", verdict_if(gap < 0.05));
}

// The target from the side, in the colours of a picture of the map. It is that picture's key.
Panel target_sphere() {
  constexpr double view = 1.1;
  constexpr int pixels = 301;
  HeatMap heat{view, pixels, {}, {"", false, -1, 1}};
  for (int k = 0; k < pixels * pixels; ++k) {
    const int row = k / pixels;
    const double u = view * (k % pixels * 2.0 / (pixels - 1) - 1),
                 w = view * (row * 2.0 / (pixels - 1) - 1);
    const double v_squared = 1 - u * u - w * w;
    heat.values.push_back(v_squared > 0 ? w : 1);  // outside, the page's white
    heat.hues.push_back(std::atan2(-std::sqrt(std::abs(v_squared)), u));
  }
  return {.x = {"u", false, -view, view},
          .y = {"w", false, -view, view},
          .curves = {styled(circle("", 1), 0)},
          .title = "the sphere, seen from the side",
          .heat = heat};
}

void picture(Study& study, const Run& run) {
  Panel plane = heat_map(snapshot_files(run.folder)[1], Quantity::map, 0.12, 155);
  plane.title = "the plane at " + plane.title;
  if (plane.heat) plane.heat->colour.label.clear();
  study.figure("map", {target_sphere(), plane}, 2);
}

void blow_up(Study& study) {
  const Run run = study.run("near-critical");
  const Grid grid = make_grid(run.settings());
  const Curve scale = run.scale(fmt::format("A = {}", run.settings().amplitude));
  fit(study, scale);
  other_windows(study, scale);
  minimum(study, run, grid);
  profiles(study, run, grid, scale);
  picture(study, run);
  study.number("gridLeastScale", rounded(run.summary.scale_min));
  study.number("gridLeastSpacings", rounded(run.summary.scale_min / grid.axis().finest(), 2));
}

const AddSection add_blow_up({.name = "blow_up",
                              .about = "the paper's figures 7 and 8",
                              .part_of = {"figures", "scaling"},
                              .runs = {"near-critical"},
                              .work = blow_up});

}  // namespace
}  // namespace wavemap::study
