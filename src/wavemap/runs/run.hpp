/// \file
/// A run from its settings to a folder of results: what `wavemap run` does.
#pragma once

#include <atomic>
#include <chrono>
#include <filesystem>
#include <functional>
#include <optional>
#include <string>
#include <vector>

#include "wavemap/grid/team.hpp"
#include "wavemap/io/experiment.hpp"
#include "wavemap/io/summary.hpp"
#include "wavemap/settings/problem.hpp"

namespace wavemap {

class Simulation;

/// How a run is carried out, as opposed to what it computes.
struct RunOptions {
  bool resume = false;         ///< continue what the folder holds, if anything
  bool force = false;          ///< replace what the folder holds
  Team* team = &Team::solo();  ///< the processes that share the grid
  /// If given, the run stores a checkpoint and ends soon after this turns true.
  const std::atomic<bool>* interrupt = nullptr;
  /// Hears of the fraction done, and of the time reached.
  std::function<void(double fraction, double t)> progress = [](double, double) {};
  /// Hears of what the user should know.
  Warn warn = [](const std::string&) {};
  /// When the work began, which is what Settings::wall_seconds counts from; by default at the call.
  std::optional<std::chrono::steady_clock::time_point> started = {};
  /// Hears how far the present trial of a search has come. Several threads may call it at once.
  std::function<void(const std::string& trial, double t, double scale)> trial_progress = {};
};

/// Runs an experiment into the folder `settings.out`. A breakdown or an interruption is an outcome,
/// and the series so far is kept.
/// \throws InputError before anything is changed. \throws RunError if a file cannot be written.
Summary run_experiment(const Settings& settings, const RunOptions& options = {});

/// The profile that the settings name, from its formula or its file. \throws InputError
Profile load_profile(const Settings& settings);

/// The same, with warnings about the file.
Profile load_profile(const Settings& settings, const Warn& warn);

/// For `data = snapshot`, takes from the file the grid, the target and the winding number, as far
/// as the `experiment` does not give them. \throws InputError
void take_snapshot_grid(Settings& settings, const Experiment& experiment);

/// The settings of the run in a folder, if it holds one.
std::optional<Settings> stored_settings(const std::filesystem::path& folder);

/// The snapshots of the run in a folder, in order of time.
std::vector<std::filesystem::path> snapshot_files(const std::filesystem::path& folder);

namespace detail {

// For warnings that nobody is to hear.
inline void unheard(const std::string& /*warning*/) {}

// All that run_experiment() reads and checks before it changes anything. Throws InputError.
void check_run(const Settings& settings, const RunOptions& options);

Profile load_profile(const Problem& problem, const Warn& warn);

// Starts the simulation from the data in its settings, and warns of what is doubtful about them.
void start_simulation(Simulation& simulation, const Warn& warn);

// The checksum of this program if a user's own code takes part in a run with these settings, and
// otherwise nothing. A stored result is this program's only if that equals its Summary::program.
std::string own_program(const Settings& settings);

}  // namespace detail
}  // namespace wavemap
