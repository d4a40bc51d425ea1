// The initial data that settings name, whatever their source, for runs and searches alike.

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <set>

#include "wavemap/evolve/setup.hpp"
#include "wavemap/evolve/warnings.hpp"
#include "wavemap/io/csv.hpp"
#include "wavemap/io/snapshot.hpp"
#include "wavemap/runs/run.hpp"
#include "wavemap/settings/formula_data.hpp"

namespace wavemap {
namespace {

// The grid on which the snapshot was stored, with the run's symmetries.
Grid own_grid_of(const Settings& settings, Team& team) {
  const SnapshotInfo info = read_snapshot_info(settings.data_file);
  Settings stored = info.settings;
  if (stored.domain != settings.domain || stored.size != settings.size) {
    throw InputError(
        settings.data_file + ": has another domain or size; leave them out, to take the snapshot's",
        {"domain", "size"});
  }
  stored.winding = settings.winding;
  stored.boundary = settings.boundary;
  stored.threads = settings.threads;
  return make_grid(stored, info.history.focus, team);
}

}  // namespace

void detail::start_simulation(Simulation& simulation, const Warn& warn) {
  const Settings& settings = simulation.settings();
  if (settings.data == Data::snapshot) {
    if (settings.grid == Spacing::adaptive) {
      const Grid grid = own_grid_of(settings, simulation.grid().team());
      simulation.start(grid, import_state(settings.data_file, settings, grid, warn));
    } else {
      simulation.start(import_state(settings.data_file, settings, simulation.grid(), warn));
    }
    return warn_of_start(simulation, warn);
  }
  const InitialData data =
      make_initial_data(simulation.problem(), load_profile(simulation.problem(), warn));
  simulation.start(data);
  warn_of_start(simulation, data, warn);
}

Profile load_profile(const Settings& settings) { return load_profile(settings, detail::unheard); }

Profile load_profile(const Settings& settings, const Warn& warn) {
  return detail::load_profile(detail::unchecked_problem(settings), warn);
}

Profile detail::load_profile(const Problem& problem, const Warn& warn) {
  const Settings& settings = problem.settings;
  if (settings.data != Data::profile) return make_profile(problem);
  Columns table = read_columns(settings.data_file, {"r", "theta0", "theta1"}, warn);
  try {
    for (const auto& [name, values] : table) {
      const auto bad = std::ranges::find_if_not(values, [](double x) { return std::isfinite(x); });
      if (bad == values.end()) continue;
      throw InputError(fmt::format("{} is {} in row {} of the numbers; it must be finite", name,
                                   *bad, bad - values.begin() + 1));
    }
    Profile profile = tabulated_profile(table["r"], table["theta0"], table["theta1"]);
    if (table["r"][0] == 0 && std::abs(table["theta1"][0]) > 1e-5) {
      warn(settings.data_file +
           ": theta1 is not 0 at r = 0, where the map must stay at its pole, so "
           "0 was used; make theta1 vanish there");
    }
    return profile;
  } catch (const InputError& error) {
    throw InputError(settings.data_file + ": " + error.what());
  }
}

void take_snapshot_grid(Settings& settings, const Experiment& experiment) {
  if (settings.data != Data::snapshot || settings.data_file.empty()) return;
  Settings stored = read_snapshot_info(settings.data_file).settings;
  stored.winding = std::abs(winding_of(stored));
  // An adaptive grid takes only the extent from another kind.
  const bool regrids = settings.grid == Spacing::adaptive && stored.grid != Spacing::adaptive;
  const std::set<std::string> always{"domain", "size", "boundary", "winding", "target"};
  for (const Key& key : keys()) {
    if (experiment.given(key.name) ||
        !(always.contains(key.name) || ((key.group == "Grid" || key.name == "order") && !regrids)))
      continue;
    if (const std::optional<Value> value = key.get(stored)) key.set(settings, *value);
  }
}

}  // namespace wavemap
