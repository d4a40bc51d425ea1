// Section 6.3: which method keeps the energy, and does the correction ΔE account for RK4's loss?
//
// Runs: the ring with A = 0.4 under both methods, on the paper's grid and on two coarser ones.

#include <fmt/ranges.h>

#include <functional>

#include "study/support/measures.hpp"

namespace wavemap::study {
namespace {

// One form of the energy: a column, less a multiple of ∫λφ.
struct Form {
  const char* name;
  const char* column = "energy";
  double lambda_phi = 0;
  bool printed = true;  // whether the paper has this formula
};

struct Errors {
  Errors(const Run& free, const Run& constrained, const Form& form)
      : name(form.name),
        printed(form.printed),
        rk4(styled(energy_error(free, "RK4", form.column, false, form.lambda_phi), 1)),
        corrected(
            styled(energy_error(free, "RK4 corrected", form.column, true, form.lambda_phi), 2)),
        rattle(
            styled(energy_error(constrained, "Rattle", form.column, false, form.lambda_phi), 0)) {}

  std::string name;
  bool printed;
  Curve rk4, corrected, rattle;
};

using Readings = std::vector<Errors>;

struct Finding {
  std::string computed;
  Verdict verdict;
  std::string reason;  // for any verdict but "reproduced"
};

// A verdict must survive the removal of any one sample.
template <class Test>
void judge_firmly(Study& study, const std::string& id, const Readings& readings, Test test) {
  const Finding found = test(readings);
  for (const double gone : readings[0].rattle.x) {
    Readings rest = readings;
    for (Errors& e : rest) {
      for (Curve* curve : {&e.rk4, &e.corrected, &e.rattle}) {
        *curve = filtered(*curve, [&](double t, double) { return t != gone; });
      }
    }
    if (test(rest).verdict != found.verdict && !study.paths().preview) {
      throw RunError(fmt::format("the verdict on {} rests on the sample at t = {}", id, gone));
    }
  }
  study.judge(id, found.computed, found.verdict, found.reason, found.reason);
}

std::string against(const Errors& e, Curve Errors::*one, Curve Errors::*other) {
  return rounded(mean(e.*one), 2) + " against " + rounded(mean(e.*other), 2);
}

// [readings]
// The errors span decades, and the paper judges their "average" by eye, so it may mean any of
// these. The first sample has no error, and is left out of the last.
double median(const Curve& curve) {
  Numbers sorted = curve.y;
  std::ranges::sort(sorted);
  return sorted[sorted.size() / 2];
}
double geometric_mean(const Curve& curve) {
  const Curve positive = filtered(curve, [](double, double y) { return y > 0; });
  return std::exp(mean(mapped(positive, [](double, double y) { return std::log(y); })));
}
constexpr std::array<std::pair<const char*, double (*)(const Curve&)>, 3> averages{
    {{"mean", mean}, {"median", median}, {"geometric mean", geometric_mean}}};

// Its energy may be E, or E_φ as printed, or E_φ without the slip.
constexpr std::array<Form, 3> forms{
    {{"E"}, {"E_φ", "energy", 0.5}, {.name = "∫T_00", .lambda_phi = 1, .printed = false}}};
// [readings]

// A claim is reproduced if it holds in every reading, and partly if it holds in some reading with
// an energy that the paper prints.
Finding on_average(const Readings& readings, Curve Errors::*better, Curve Errors::*worse) {
  std::vector<std::string> holds, exceptions;
  bool ever = false;
  for (const auto& [name, average] : averages) {
    std::vector<std::string> fails;
    for (const Errors& e : readings) {
      const bool is_better = average(e.*better) < average(e.*worse);
      if (!is_better) fails.push_back(e.name);
      ever = ever || (is_better && e.printed);
    }
    if (fails.empty()) {
      holds.emplace_back(name);
    } else if (fails.size() == readings.size()) {
      exceptions.emplace_back(name);
    } else {
      exceptions.push_back(fmt::format("{} of {}", name, fmt::join(fails, ", ")));
    }
  }
  const std::string which = exceptions.empty() ? "every average"
                            : holds.empty()
                                ? "no average throughout"
                                : fmt::format("the {} only", fmt::join(holds, " and the "));
  return {fmt::format("true of {}; mean errors {}", which, against(readings[0], better, worse)),
          verdict_if(exceptions.empty(), ever),
          fmt::format("it fails by the {}", fmt::join(exceptions, " or the "))};
}

// One where Rattle's error is the smaller, and zero elsewhere. Both runs have the same times.
Curve rattle_leads(const Curve& rattle, const Curve& other) {
  Curve leads = rattle;
  std::ranges::transform(rattle.y, other.y, leads.y.begin(), std::less());
  return filtered(leads, [](double t, double) { return t > 0; });
}

// An error that changes its sign is small at one sample by chance. So a lead counts only where it
// lasts to a second sample.
Curve lasting_leads(const Errors& e) {
  Curve leads = rattle_leads(e.rattle, e.corrected);
  for (std::size_t k = 0; k < leads.y.size(); ++k) {
    if (k + 1 == leads.y.size() || leads.y[k + 1] == 0) leads.y[k] = 0;
  }
  return leads;
}

// The ring's front reaches the origin at t = 0.5, and its back at t = 1.
bool in_reflection(double t, double /*lead*/) { return t >= 0.5 && t <= 1; }

Finding in_reflection_only(const Readings& readings) {
  std::vector<std::string> holds, fails;
  bool ever = false;
  for (const Errors& e : readings) {
    const Curve leads = lasting_leads(e);
    const bool only_then = peak(filtered(leads, in_reflection)) > 0 &&
                           peak(filtered(leads, std::not_fn(in_reflection))) == 0;
    (only_then ? holds : fails).push_back(e.name);
    ever = ever || (only_then && e.printed);
  }
  const auto list = [](const std::vector<std::string>& names) {
    return names.empty() ? "none" : fmt::format("{}", fmt::join(names, " and "));
  };
  return {fmt::format("false with {}; true with {}", list(fails), list(holds)),
          verdict_if(fails.empty(), ever),
          fmt::format("it fails with {}, and holds only with {}", list(fails), list(holds))};
}

void judge_claims(Study& study, const Run& free, const Run& constrained) {
  Readings readings;
  Table table{{"energy", "average", "RK4", "RK4 corrected", "Rattle"}};
  for (const Form& form : forms) {
    const Errors& e = readings.emplace_back(free, constrained, form);
    for (const auto& [name, average] : averages) {
      table.push_back({e.name, name, rounded(average(e.rk4), 2), rounded(average(e.corrected), 2),
                       rounded(average(e.rattle), 2)});
    }
  }
  study.table("energy-readings", table);
  const auto judge_average = [&](const char* id, Curve Errors::*better, Curve Errors::*worse) {
    judge_firmly(study, id, readings,
                 [&](const Readings& some) { return on_average(some, better, worse); });
  };
  judge_average("energy_rattle_better", &Errors::rattle, &Errors::rk4);
  judge_average("energy_correction", &Errors::corrected, &Errors::rk4);
  judge_average("energy_corrected_better", &Errors::corrected, &Errors::rattle);
  judge_firmly(study, "energy_reflection", readings, in_reflection_only);

  double most = 0;
  for (const Errors& e : readings)
    most = std::max(most, mean(filtered(rattle_leads(e.rattle, e.corrected), in_reflection)));
  study.number("energyLeadShare", fmt::format("{:.0f}%", 100 * most));
}

void energy(Study& study) {
  const Runs free = three_grids(study, "free"), constrained = three_grids(study, "constrained");
  const Run& rattle = constrained.back();
  judge_claims(study, free.back(), rattle);

  const Form discrete{"E_h", "energy_discrete"};
  const Errors paper(free.back(), rattle, forms[0]), own(free.back(), rattle, discrete);
  const auto panel = [&](const Form& form, const std::string& symbol, double floor) {
    const Errors e(free.back(), rattle, form);
    return Panel{.x = {"t", false, 0, e.rk4.x.back()},
                 .y = {"relative error of " + symbol, true, floor, 1e-4},
                 .curves = {e.rk4, e.corrected, e.rattle}};
  };
  study.figure("energy",
               {panel(forms[0], "E", 1e-12), panel(forms[1], "E_φ", 1e-12),
                panel(forms[2], "∫T_{00}", 1e-12), panel(discrete, "E_h", 1e-15)},
               2);

  const double energy = rattle.series("", "energy").y.front();
  const double correction = peak(mapped(rattle.series("", "energy_correction"),
                                        [&](double, double y) { return std::abs(y) / energy; }));
  study.judge("energy_rattle_correction", rounded(correction, 1) + " of E",
              verdict_if(correction < mean(paper.rattle) / 1000));

  study.number("energyCoarse",
               against(Errors(free[1], constrained[1], forms[0]), &Errors::rattle, &Errors::rk4));
  study.number("energyFree", rounded(mean(paper.rk4), 2));
  study.number("energyCorrected", rounded(mean(paper.corrected), 2));
  study.number("energyRattle", rounded(mean(paper.rattle), 2));
  study.number("energyFreeMedian", rounded(median(paper.rk4), 2));
  study.number("energyRattleMedian", rounded(median(paper.rattle), 2));
  study.number("energyOwnCorrected", rounded(mean(own.corrected), 2));
}

const AddSection add_energy({.name = "energy",
                             .about = "the paper's figure 5",
                             .part_of = {"figures"},
                             .runs = {"free", "constrained", "free-coarse", "constrained-coarse"},
                             .work = energy});

}  // namespace
}  // namespace wavemap::study
