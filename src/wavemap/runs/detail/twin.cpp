#include "wavemap/runs/detail/twin.hpp"

#include <fmt/format.h>

#include <array>
#include <cmath>

#include "wavemap/analysis/detail/limit.hpp"
#include "wavemap/runs/detail/conclusion.hpp"

namespace wavemap::detail {

// The slowest error in the plane is Rattle's, of second order, and the ratio 1.4 doubles it. A grid
// that is as coarse as any may be gets a finer twin instead.
Refinement twin_refinement(const Settings& settings) {
  constexpr double coarsest_growth = 0.2, ratio = 1.4;
  if (settings.solver == Solver::radial) return {1.5, 4};
  return {growth_of(settings) * ratio <= coarsest_growth ? ratio : 1 / ratio, 2};
}

Settings unobserved(Settings settings) {
  settings.snapshot_times = settings.snapshot_scales = {};
  settings.snapshot_interval = 0;
  settings.every = 1 << 30;
  return settings;
}

Settings twin_of(const Settings& settings) {
  Settings twin = unobserved(settings);
  twin.self_check = SelfCheck::off;
  const double ratio = twin_refinement(settings).ratio;
  if (settings.solver == Solver::radial) {
    twin.radial_step = radial_step_of(settings) * ratio;
  } else {
    twin.growth = growth_of(settings) * ratio;
  }
  return twin;
}

Problem twin_of(Problem problem) {
  problem.given = twin_of(problem.given);
  problem.settings = twin_of(problem.settings);
  return problem;
}

void compare_with_twin(const Settings& settings, const Summary& twin, Summary& summary,
                       const Warn& warn) {
  const bool radial = settings.solver == Solver::radial;
  const std::string remedy = "lower " + resolution_key(settings).name;
  const char* other = radial ? "a coarser mesh" : "another grid";
  if (summary.ending() != twin.ending()) {
    return warn(fmt::format("{} gives another outcome, {}; {}", other, twin.outcome, remedy));
  }
  // No scale is faster than light, so a time is taken to be no surer than the minimum.
  const Refinement mesh = twin_refinement(settings);
  const auto error = [&](double own, double twins, double noise) {
    return limit_of(std::array{twins, own}, mesh.ratio, mesh.order, noise).error;
  };
  const ReadingErrors misread = reading_errors_of(settings, summary);
  const double of_scale =
      summary.scale_min < settings.size ? error(summary.scale_min, twin.scale_min, 0) : 0;
  summary.t_scale_min_error =
      error(summary.t_scale_min, twin.t_scale_min, misread.t_scale_min + of_scale);
  summary.t_fate_error = error(summary.t_fate, twin.t_fate, misread.t_fate + of_scale);
  const auto is_doubtful = [](double own, double twins) {
    return std::isfinite(own - twins) && std::abs(own - twins) > 0.01 * own;
  };
  if (twin.ending() == Outcome::collapsed) {
    if (!is_doubtful(summary.t_fate, twin.t_fate)) return;
    return warn(
        fmt::format("the collapse may be the grid's own: {} moves it from t = {:.6g} to {:.6g}; {}",
                    other, summary.t_fate, twin.t_fate, remedy));
  }
  summary.scale_min_error = error(summary.scale_min, twin.scale_min, misread.scale_min);
  if (summary.scale_min < 1e3 * settings.size && is_doubtful(summary.scale_min, twin.scale_min))
    warn(fmt::format("the minimum scale is not resolved: {} moves it by over 1%; {}", other,
                     remedy));
}

std::optional<Summary> run_twin(const Settings& settings,
                                const std::function<Summary(const Settings& twin)>& evolve,
                                const Warn& warn) {
  if (!has_twin(settings)) return std::nullopt;
  std::string cause;
  try {
    return evolve(twin_of(settings));
  } catch (const Breakdown& breakdown) {
    cause = breakdown.what();
  } catch (const InputError& refusal) {  // a finer twin may not fit in memory
    cause = refusal.what();
  }
  warn(fmt::format("the result has no errors, since the self-check failed ({}); lower {}", cause,
                   resolution_key(settings).name));
  return std::nullopt;
}

}  // namespace wavemap::detail
