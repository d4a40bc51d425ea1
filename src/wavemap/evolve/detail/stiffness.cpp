#include "wavemap/evolve/detail/stiffness.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "wavemap/evolve/detail/monitors.hpp"
#include "wavemap/evolve/setup.hpp"

namespace wavemap::detail {
namespace {

// An adaptive grid takes its longest steps while nothing is steep.
double longest_step(const Settings& settings) {
  return Schedule(settings, make_axis(settings).finest()).dt();
}

}  // namespace

// The grid's fastest wave and the terms' frequency m add as ω² = ω₀² + m².
double check_terms(const Simulation& simulation) {
  const Grid& grid = simulation.grid();
  const State& state = simulation.state();
  if (!state.has_terms()) return 0;
  const Settings& settings = simulation.problem().settings;
  const auto of_row = [&](int i, int j) { return i > 0 ? 0 : state.stiffness({grid, state.q, j}); };
  const double m = std::sqrt(grid.largest(of_row)), dt = longest_step(settings);
  if (const auto fault = state.fault(grid)) throw Breakdown("on the initial data, " + *fault, 0);
  if (!std::isfinite(m + simulation.initial_balance().potential)) throw potential_not_finite();
  const double of_grid = dt / make_axis(settings).finest() / stability_limit(settings),
               of_terms = m * dt / simulation.problem().method().stable_step,
               load = std::hypot(of_grid, of_terms);
  if (load <= 1 || of_grid > 1) return m;
  throw InputError(
      fmt::format("{} is too stiff for the time step: it oscillates at the "
                  "frequency {:.3g}, and the step is {:.3g}; refine the grid, or set cfl "
                  "well below {:.2g}",
                  state.name_of_terms(), m, dt, courant_number(settings) / load),
      {"potential", "terms", "cfl"});
}

// The leapfrog misses a frequency by the fraction (m Δt)²/24, and methods of order 4 by less.
void warn_of_stiffness(const Simulation& simulation, const Warn& warn) {
  const Settings& settings = simulation.problem().settings;
  const double m = monitors_of(simulation).energy.frequency_of_terms;
  if (m == 0) return;
  const double slip = m * settings.t_end *
                      std::pow(m * longest_step(settings), simulation.problem().method().order) /
                      24;
  if (slip < 0.01) return;
  warn(
      fmt::format("{} is stiff for the time step: its oscillation of frequency {:.3g} may "
                  "slip by {:.2g} radians by t-end; lower cfl, or refine the grid",
                  simulation.state().name_of_terms(), m, slip));
}

}  // namespace wavemap::detail
