// Beyond the paper: what is left of the threshold without a mirror?
//
// Runs: searches for the amplitude A† at which the turn jumps, for rings with a spin and for a
// lopsided ring; and radial runs at and beside it.

#include <complex>
#include <numbers>

#include "study/support/measures.hpp"
#include "wavemap/analysis/convergence.hpp"
#include "wavemap/analysis/threshold_law.hpp"

namespace wavemap::study {
namespace {

using std::numbers::pi;

// z = s e^{iα} in thousandths, while the bubble is small. The plain ring arrives with α = π.
Curve path_of(const Run& run, const std::string& label, int style) {
  Columns series = run.read("series", {"scale", "phase"});
  Curve path{label, {}, {}, Mark::line, style};
  for (std::size_t k = 0; k < series["t"].size(); ++k) {
    const std::complex<double> z = std::polar(1e3 * series["scale"][k], series["phase"][k] - pi);
    if (std::abs(z) < 2) add_point(path, z.real(), z.imag());
  }
  return path;
}

Curve minima_of(const Runs& runs, const std::string& label, int style) {
  Curve minima{label, {}, {}, Mark::both, style};
  for (const Run& run : runs)
    add_point(minima, 1e3 * run.settings().offset, 1e3 * run.summary.scale_min);
  return minima;
}

void paths(Study& study, const Runs& runs) {
  const Runs spinning = runs.most(&Settings::spin);
  const Run below = spinning.with(&Settings::offset, -1e-3).only(),
            above = spinning.with(&Settings::offset, 1e-3).only();
  Panel plane{{"1000 Re z", false, -0.45, 0.75}, {"1000 Im z", false, -0.2, 0.4}};
  plane.curves = {path_of(below, "below A†", 2),
                  path_of(spinning.with(&Settings::offset, 0.0).only(), "at A†", 0),
                  path_of(above, "above A†", 1),
                  {"", {0}, {0}, Mark::points, 0}};
  plane.notes = {{"← in", 0.6, 0.14}, {"out →", 0.6, -0.04}};
  const Panel minima{{"1000 (A − A†)"},
                     {"1000 × minimum s", false, -0.02},
                     {minima_of(runs.least(&Settings::spin), "with a mirror", 3),
                      minima_of(spinning, "with a spin", 5)}};
  study.figure("symmetry", {plane, minima}, 2);
  study.number("turnBelow", fmt::format("{:.2f}", std::abs(below.summary.turn) / pi));
  study.number("turnAbove", fmt::format("{:.2f}", std::abs(above.summary.turn) / pi));
}

// ν on the way down to a minimum.
struct Descent {
  double speed(double s) const { return interpolate(by_scale.x, by_scale.y, s); }
  double nu(double s) const {
    return nu_around(s, [&](double at) { return speed(at); });
  }
  // From 2e-4 on the plain ring is slow enough for the threshold's law, and within a tenth of it.
  double least_scale_on_threshold_law() const {
    double least = std::nan("");
    for (double s = 2e-4;
         std::isfinite(nu(s)) && std::abs(nu(s) / nu_at_threshold(speed(s)).value - 1) < 0.1;
         s /= 1.1)
      least = s;
    return least;
  }

  Curve by_scale;
};

void rate_at_dagger(Study& study, const Run& run) {
  const Descent descent{speed_by_scale(run)};
  const double s = 10 * run.settings().min_scale, speed = descent.speed(s);
  if (!std::isfinite(descent.nu(s))) throw RunError(run.folder.string() + " was to collapse");
  study.number("daggerDepth", rounded(run.summary.scale_min, 1));
  study.number("daggerNuScale", rounded(s, 1));
  study.number("daggerNu", rounded(descent.nu(s), 2));
  study.number("daggerNuOrdinary", rounded(nu_of_collapse(speed), 2));
  study.number("daggerNuThreshold", rounded(nu_at_threshold(speed).value, 2));
}

void against_spin(Study& study) {
  Columns found =
      read_columns(study.folder("spin-threshold") / "boundary.csv", {"spin", "threshold", "error"});
  const Numbers &spin = found["spin"], &dagger = found["threshold"], &error = found["error"];
  const Runs approaches = study.sweep("spin-approach");
  Table table{{"spin W", "A†", "power of W in A† − A*", "the threshold's law holds to s ="}};
  for (std::size_t k = 0; k < spin.size(); ++k) {
    const auto power = [&](double shift) {
      return order_between(spin[k - 1],
                           dagger[k - 1] - dagger[0] + shift * (error[k - 1] + error[0]), spin[k],
                           dagger[k] - dagger[0]);
    };
    table.push_back({fmt::format("{}", spin[k]), with_error(dagger[k], error[k]),
                     k > 2 ? with_error(power(0), std::abs(power(-1) - power(0))) : "–", "–"});
    for (const Run& run : approaches.with(&Settings::spin, spin[k])) {
      if (!study.paths().preview && std::abs(run.settings().amplitude - dagger[k]) > 2e-6)
        throw RunError(fmt::format("spin-approach.toml needs the amplitude {:.6f}", dagger[k]));
      table.back().back() =
          rounded(Descent{speed_by_scale(run, 1e-3)}.least_scale_on_threshold_law(), 1);
    }
  }
  study.table("spin-threshold", table);
  study.number("daggerPower", table.back()[2]);
}

void lopsided(Study& study) {
  Columns found =
      read_columns(study.folder("lopsided-threshold") / "boundary.csv", {"growth", "low", "high"});
  Table table{{"growth", "the turn is below π at A =", "and above π at"}};
  for (std::size_t k = 0; k < found["growth"].size(); ++k) {
    table.push_back({fmt::format("{}", found["growth"][k]), fmt::format("{:.5f}", found["low"][k]),
                     fmt::format("{:.5f}", found["high"][k])});
  }
  study.table("lopsided-threshold", table);
  study.number("lopsidedLow", table[1][1]);
  study.number("lopsidedHigh", table[1][2]);
}

void symmetry(Study& study) {
  const Runs runs = study.sweep("spin-paths").sorted_by(&Settings::offset);
  paths(study, runs);
  rate_at_dagger(study, runs.most(&Settings::spin).with(&Settings::offset, 0.0).only());
  against_spin(study);
  lopsided(study);
}

const AddSection add_symmetry({.name = "symmetry",
                               .about = "the threshold without a mirror",
                               .part_of = {"extensions"},
                               .runs = {"spin-threshold", "spin-paths", "spin-approach",
                                        "lopsided-threshold"},
                               .work = symmetry});

}  // namespace
}  // namespace wavemap::study
