// Beyond the paper: do the three conjectures of Bizoń, Chmaj and Tabor hold in a true collapse?
//
// Run: A = 0.87 with the radial solver, down to s = 1e-10.

#include <numbers>

#include "study/support/measures.hpp"
#include "wavemap/analysis/convergence.hpp"
#include "wavemap/analysis/rate_fit.hpp"

namespace wavemap::study {
namespace {

// By a power law through the last decade. That law is not exact, but so close to T every law gives
// the same.
double collapse_time(const Run& run) {
  const double least = run.summary.scale_min;
  const Curve last =
      filtered(run.scale(), [&](double, double s) { return s <= 10 * least && s >= least; });
  return fit_rate(last.x, last.y, {last.x.at(0), last.x.back(), RateModel::power, true}).T.value;
}

void conjectures(Study& study) {
  const Run run = study.run("radial-collapse");
  const double T = collapse_time(run);
  Panel shapes{
      .x = {"r", false, 0, 10}, .y = {"w(t, s r)", false, -1, 1}, .curves = {static_profile(10)}};
  Curve misfit{"", {}, {}, Mark::both}, kinetic{"E_{kin}", {}, {}, Mark::both},
      potential{"|E_{pot}\u00A0− 4π|", {}, {}, Mark::both};

  int count = 0;
  for (auto& [t, profile] : profiles_of(run, {"scale", "r", "theta", "kinetic", "potential"})) {
    const double s = profile["scale"][0];
    if (s > 0.011) continue;  // the bubble has yet to form
    // [measures]
    Curve shape{fmt::format("s = 10^{{{:.0f}}}", std::log10(s)), profile["r"], profile["theta"]};
    for (double& r : shape.x) r /= s;
    shape = filtered(shape, [](double r, double) { return r <= 10; });
    misfit.y.push_back(peak(mapped(shape, [](double r, double theta) {
      return std::abs(std::abs(theta) - StaticSolution{}(r).theta);
    })));
    // The past light cone of the singularity has the radius T - t.
    kinetic.y.push_back(interpolate(profile["r"], profile["kinetic"], T - t));
    const double excess =
        interpolate(profile["r"], profile["potential"], T - t) - 4 * std::numbers::pi;
    // [measures]
    potential.y.push_back(std::abs(excess));
    misfit.x.push_back(s);
    if (count++ % 8 == 0) {
      shapes.curves.push_back(mapped(shape, [](double, double theta) { return std::cos(theta); }));
    }
  }
  kinetic.x = potential.x = misfit.x;

  Curve gradient = filtered(run.scale(), [&](double t, double) { return T - t < 0.1; });
  for (double& t : gradient.x) t = T - t;
  const Curve self_similar =
      mapped({"1 / (T − t)", gradient.x, gradient.y}, [](double left, double) { return 1 / left; });
  gradient = mapped({"|θ_r(t,0)|", gradient.x, gradient.y}, [](double, double s) { return 2 / s; });
  const Scale shrinking{"s", true, 3e-2, 3e-11};
  study.figure(
      "conjectures",
      {{.x = {"T − t", true, 0.09, 5e-9},
        .y = {"gradient", true, 1, 5e10},
        .curves = {gradient, self_similar}},
       shapes,
       {.x = shrinking, .y = {"max |θ − θ_S| for r < 10 s", true, 1e-4, 1}, .curves = {misfit}},
       {.x = shrinking, .y = {"energy in the light cone", true}, .curves = {kinetic, potential}}},
      2);
  study.number("trueCollapseTime", rounded(T, 8));
  study.number("collapseDecades", rounded(std::log10(misfit.x.front() / misfit.x.back()), 1));
  study.number("lastKinetic", rounded(kinetic.y.back(), 2));
  study.number("lastPotential", rounded(potential.y.back(), 2));
  study.number("lastProfileError", rounded(misfit.y.back(), 2));
}

const AddSection add_conjectures({.name = "conjectures",
                                  .about = "three conjectures about the collapse",
                                  .part_of = {"extensions"},
                                  .runs = {"radial-collapse"},
                                  .work = conjectures});

}  // namespace
}  // namespace wavemap::study
