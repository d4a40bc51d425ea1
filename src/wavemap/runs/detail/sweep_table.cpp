#include "wavemap/runs/detail/sweep_table.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <cmath>

#include "wavemap/io/csv.hpp"
#include "wavemap/radial/evolution.hpp"
#include "wavemap/runs/comparison.hpp"
#include "wavemap/runs/stored_run.hpp"

namespace wavemap::detail {
namespace {

struct Peaks {
  double phi_max = std::nan(""), energy_error = std::nan("");
};

// Over the rows of the series, and with the energy's error as `compare` defines it.
Peaks peaks_of(const Settings& run) {
  const std::filesystem::path file = std::filesystem::path(run.out) / "series.csv";
  const bool radial = run.solver == Solver::radial;
  const std::string energy = radial ? "energy" : "energy_discrete";
  const std::vector<std::string> present = column_names(file);
  std::vector<std::string> names{energy, "scale", "phi_max", "energy_flux", "energy_regrid"};
  std::erase_if(names, [&](const auto& name) { return std::ranges::count(present, name) == 0; });
  Columns series;
  try {
    series = read_columns(file, names);
  } catch (const InputError&) {
    return {};  // a run that broke down at once has no rows, and its summary is still of use
  }
  const double cone_below = radial ? radial_options(run).cone_below : 0;
  std::vector<double> errors;
  for (std::size_t k = 0; k < series[energy].size(); ++k) {
    const auto term = [&](const char* name) { return series[name].empty() ? 0 : series[name][k]; };
    // From there on, the energy is that of a part of the mesh.
    if (radial && term("scale") < cone_below) break;
    const double first = series[energy][0];
    const double change = series[energy][k] + term("energy_flux") - term("energy_regrid") - first;
    errors.push_back(change == 0 ? 0 : std::abs(change / first));
  }
  return {radial ? std::nan("") : peak_of(series["phi_max"]),
          errors.empty() ? std::nan("") : peak_of(errors)};
}

}  // namespace

std::string header_of(std::vector<std::string> varied, const std::vector<std::string>& results) {
  for (std::string& name : varied) {
    if (std::ranges::count(results, name) > 0) name.insert(0, "let.");
  }
  varied.insert(varied.end(), results.begin(), results.end());
  return csv_line(varied);
}

std::string sweep_header(const std::vector<std::string>& varied) {
  return header_of(varied, {"outcome", "scale_min", "t_scale_min", "t_fate", "t", "folder",
                            "warnings", "scale_min_error", "t_scale_min_error", "t_fate_error",
                            "phi_max", "energy_error", "steps", "nodes", "turn"});
}

std::string sweep_row(const std::vector<std::string>& varied, const Settings& run,
                      const Summary& summary) {
  const Peaks peaks = peaks_of(run);
  const long side = summary.points, nodes = run.solver == Solver::radial ? side : side * side;
  std::vector<std::string> row(varied.size());
  std::ranges::transform(varied, row.begin(), [&](const std::string& key) {
    return to_text(find_key(key, run).get(run).value_or(""));
  });
  row.insert(row.end(),
             {summary.outcome, to_text(summary.scale_min), to_text(summary.t_scale_min),
              to_text(summary.t_fate), to_text(summary.t),
              std::filesystem::path(run.out).filename().string(),
              fmt::format("{}", fmt::join(summary.warnings, " | ")),
              to_text(summary.scale_min_error), to_text(summary.t_scale_min_error),
              to_text(summary.t_fate_error), to_text(peaks.phi_max), to_text(peaks.energy_error),
              std::to_string(summary.steps), std::to_string(nodes), to_text(summary.turn)});
  return csv_line(row);
}

}  // namespace wavemap::detail
