/// \file
/// What the user sees and sends while long work goes on.
#pragma once

#include "cli/command.hpp"
#include "wavemap/runs/run.hpp"

namespace wavemap::cli {

/// Options that print progress and warnings to standard error, from the leading process only.
RunOptions console_options(const Call& call);

/// The same for a search. Where no time can be foretold, its progress shows the present trial.
RunOptions search_options(const Call& call);

/// From now on Ctrl-C, SIGTERM and their like raise the flag that is returned. Work that does not
/// heed it within seconds is cut short, unless it is storing a checkpoint. So is any by a second
/// Ctrl-C.
const std::atomic<bool>* catch_interrupts();

/// Prints a line to standard error, after clearing any progress that stands there.
void say(const std::string& line);

}  // namespace wavemap::cli
