// Beyond the paper: is the package consistent with what is expected of other problems?
//
// Runs: a collapse and two nested bubbles with the radial solver.

#include <map>
#include <numbers>

#include "study/support/study.hpp"
#include "wavemap/analysis/convergence.hpp"
#include "wavemap/runs/fit.hpp"

namespace wavemap::study {
namespace {

using Results = std::map<std::string, Estimate>;  // by the rows of others.toml

// [exponent]
// Any sum of exp(γt) and exp(-γt) has s(t - h) + s(t + h) = 2 cosh(γh) s(t).
double exponential_rate(const Run& run) {
  Columns bubbles = run.read("bubbles", {"scale"});
  Curve inner;
  for (std::size_t k = 0; k < bubbles["t"].size(); ++k) {
    if (inner.x.empty() || inner.x.back() != bubbles["t"][k]) {
      add_point(inner, bubbles["t"][k], bubbles["scale"][k]);
    }
    inner.y.back() = std::min(inner.y.back(), bubbles["scale"][k]);
  }
  const auto s = [&](double t) { return interpolate(inner.x, inner.y, t); };
  const double t = run.settings().t_end / 2, h = 0.8 * t;
  return std::acosh((s(t - h) + s(t + h)) / (2 * s(t))) / h;
}
// [exponent]

void judge_others(Study& study, const Results& results) {
  const std::filesystem::path record = study.paths().published.parent_path() / "others.toml";
  Table table{{"after", "quantity", "expected", "which is", "computed", "tolerance", "verdict"}};
  std::string departures;
  for (const Claim& claim : read_claims(record)) {
    if (!results.contains(claim.id)) throw RunError("nothing has judged the claim " + claim.id);
    const Estimate found = results.at(claim.id);
    const std::string computed = with_error(found.value, found.error),
                      verdict = claim.agrees_with(found.value) ? "consistent" : "inconsistent";
    table.push_back({claim.section, claim.claim, claim.paper,
                     claim.check.empty() ? "read in the source" : claim.check, computed,
                     claim.tolerance, study.paths().preview ? "not judged" : verdict});
    if (verdict != claim.verdict)
      departures += fmt::format("\n  {} is {}: {}", claim.id, verdict, computed);
  }
  study.table("others", table);
  if (!departures.empty() && !study.paths().preview) {
    throw RunError("verdicts depart from " + record.string() + ":" + departures);
  }
}

void others(Study& study) {
  Results results;
  const Estimate c =
      fit_modulation(read_scale_series(study.run("others-degree-one").folder)).constant;
  results["prefactor"] = {std::numbers::e * c.value, std::numbers::e * c.error};

  const Runs nested = study.sweep("others-two-bubbles").sorted_by(let("inner"), std::greater());
  const double rate = exponential_rate(nested.back());
  results["two_bubbles"] = {rate, std::abs(rate - exponential_rate(nested.front()))};

  judge_others(study, results);
}

const AddSection add_others({.name = "others",
                             .about = "consistency checks on other problems",
                             .part_of = {"extensions"},
                             .runs = {"others-degree-one", "others-two-bubbles"},
                             .files = {"paper/others.toml"},
                             .work = others});

}  // namespace
}  // namespace wavemap::study
