// Section 6.1: does the map stay on the sphere?
//
// Runs: the ring with A = 0.4 under free evolution and under Rattle.

#include "study/support/measures.hpp"

namespace wavemap::study {
namespace {

// "Rises throughout" asks that the end be the peak. The weaker form is that the reflection's damage
// is not undone: the violation stays above all that it was before the ring reached the origin.
void judge_growth(Study& study, const std::string& id, const Curve& violation) {
  const double end = violation.y.back(), t_peak = place_of_peak(violation);
  const double before = peak(between(violation, 0, Settings{}.r1));
  const double after = std::ranges::min(between(violation, t_peak, violation.x.back()).y);
  const std::string falls = fmt::format("it peaks at t = {}, and by t = {} has fallen",
                                        rounded(t_peak), violation.x.back());
  study.judge(id, fmt::format("peaks at {}, ends at {}", rounded(peak(violation)), rounded(end)),
              verdict_if(end >= 0.9 * peak(violation), after > before),
              falls + ", though not to its earlier level", falls + " to its earlier level");
}

Curve slope_of(const Curve& curve) {
  Curve slope;
  for (std::size_t k = 1; k < curve.x.size(); ++k)
    add_point(slope, (curve.x[k] + curve.x[k - 1]) / 2,
              (curve.y[k] - curve.y[k - 1]) / (curve.x[k] - curve.x[k - 1]));
  return slope;
}

void constraints(Study& study) {
  const Run free = study.run("free"), constrained = study.run("constrained");
  const double tolerance = study.claim("rattle_phi").value();
  const Curve rk4_phi = free.series("RK4", "phi_max"),
              rattle_phi = constrained.series("Rattle", "phi_max");
  const Curve rk4_psi = free.series("RK4", "psi_max"),
              rattle_psi = constrained.series("Rattle", "psi_max");

  const auto draw = [&](const std::string& name, const std::string& label, const Curve& rk4,
                        const Curve& rattle) {
    study.figure(name, {{.x = {"t"},
                         .y = {label, true},
                         .curves = {styled(rk4, 1), styled(rattle, 0)},
                         .y_rules = {tolerance}}});
  };
  draw("constraint-phi", "max |φ|", rk4_phi, rattle_phi);
  draw("constraint-psi", "max |ψ|", rk4_psi, rattle_psi);

  // [claims]
  study.judge("rattle_phi", rounded(peak(rattle_phi), 4),
              verdict_if(peak(rattle_phi) <= tolerance));
  study.judge("rattle_psi", rounded(peak(rattle_psi), 2),
              verdict_if(peak(rattle_psi) <= study.claim("rattle_psi").value() / 100));
  judge_growth(study, "rk4_phi_grows", rk4_phi);
  judge_growth(study, "rk4_psi_grows", rk4_psi);
  study.compare("t_reflection", place_of_peak(slope_of(rk4_phi)), 3);
  // [claims]

  study.number("phiPeak", rounded(peak(rk4_phi), 4));
  study.number("phiPeakTime", rounded(place_of_peak(rk4_phi)));
  study.number("phiEnd", rounded(rk4_phi.y.back()));
  study.number("rattlePsi", rounded(peak(rattle_psi), 2));
}

const AddSection add_constraints({.name = "constraints",
                                  .about = "the paper's figures 2 and 3",
                                  .part_of = {"figures"},
                                  .runs = {"free", "constrained"},
                                  .work = constraints});

}  // namespace
}  // namespace wavemap::study
