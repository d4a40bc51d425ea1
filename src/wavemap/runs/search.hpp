/// \file
/// A threshold search from its settings to its files: what `wavemap critical` does.
#pragma once

#include <filesystem>
#include <functional>

#include "wavemap/analysis/threshold.hpp"
#include "wavemap/runs/run.hpp"

namespace wavemap {

/// Searches the key `settings.vary` between `settings.low` and `settings.high` with either solver.
/// Each trial is a run, and is passed to `on_trial`. It stops once its outcome is known, or with
/// `stop = collapse` goes on to `t_end` unless it collapses, as it does in a search `on` a level.
/// If the settings leave `radial-step` or an adaptive `growth` open, the search takes the coarsest
/// that its twins allow. The bracket then lists only the trials at that resolution.
Bracket search_threshold(const Settings& settings, const RunOptions& options = {},
                         const std::function<void(const Trial&)>& on_trial = {});

/// The same in the folder `settings.out`, which it locks. It records each trial there as that ends,
/// so that `options.resume` can go on after any interruption, and ends with write_bracket().
/// A search that the folder holds stays whole until both ends are known to differ.
Bracket run_search(const Settings& settings, const RunOptions& options = {},
                   const std::function<void(const Trial&)>& on_trial = {});

/// Writes `trials.csv`, and `threshold.toml`: an experiment file with the bracket, and its middle
/// as the varied key, to lay over another.
void write_bracket(const std::filesystem::path& folder, const Bracket& bracket);

/// Reads what write_bracket() wrote. \throws InputError
Bracket read_bracket(const std::filesystem::path& folder);

}  // namespace wavemap
