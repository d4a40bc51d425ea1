/// \file
/// `summary.json`: how a run ended.
#pragma once

#include <filesystem>
#include <string>
#include <vector>

#include "wavemap/diagnostics/sighting.hpp"
#include "wavemap/settings/settings.hpp"

namespace wavemap {

/// How a run has ended: with the Fate of its solution, or early.
enum class Outcome {
  undecided,    ///< Fate::undecided
  bounced,      ///< Fate::bounced
  collapsed,    ///< Fate::collapsed
  failed,       ///< the solver broke down
  interrupted,  ///< by a signal or the clock; it can be resumed
};

/// The record of one run. A number that is infinite or does not apply is `null` in the file.
struct Summary {
  Settings settings;                              ///< what was run
  std::string outcome;                            ///< ending(), as a word
  std::string message;                            ///< why it ended early
  double scale_min = FateTracker::never;          ///< the minimum scale
  double t_scale_min = 0;                         ///< its time
  double scale_min_error = FateTracker::never;    ///< from the self-check
  double t_scale_min_error = FateTracker::never;  ///< the same for its time
  double t_fate = FateTracker::never;             ///< when it bounced or collapsed
  double t_unresolved = FateTracker::never;       ///< when the bubble fell below the grid
  double t = 0;                                   ///< the time reached
  long steps = 0;                                 ///< the steps taken
  int points = 0;                                 ///< nodes on a side, or the most radii
  int threads = 1;                                ///< threads in each process
  int processes = 1;                              ///< processes
  double seconds = 0;                             ///< wall-clock time since the start or the resume
  bool at_origin =
      true;  ///< whether the bubble was there in the end, so that the column `scale` is its
  long regriddings = 0;                      ///< how often an adaptive grid was remade
  double energy_regrid = 0;                  ///< the change of the energy that this caused
  std::vector<std::string> warnings = {};    ///< why the result may not be what it seems
  double t_fate_error = FateTracker::never;  ///< from the self-check
  int degree = 0;                            ///< of the whole map, at the start
  std::vector<BubbleRecord> bubbles = {};    ///< every bubble that there has been
  std::string program = {};          ///< its checksum, if a user's own code took part in the run
  double turn = FateTracker::never;  ///< that of the bubble with the least scale

  /// How the run has ended.
  Outcome ending() const;
  /// Whether the run reached its end. One whose twin was interrupted has its outcome, but has not.
  bool completed() const { return ending() < Outcome::failed && message.empty(); }
  /// Takes the outcome, the minimum scale and their times from a tracker.
  void record(const FateTracker& fate);
};

/// An outcome as a word.
const char* to_text(Outcome outcome);

/// The same.
const char* to_text(Fate fate);

/// A bubble's end as a word; empty if it has none.
const char* to_text(BubbleEnd end);

/// The outcome of that name; `undecided` for any other word.
Fate fate_named(const std::string& word);

/// The summary as JSON, with the format and the provenance.
std::string to_json(const Summary& summary);

/// Reads the summary of the run in `folder`, or a .json file that holds one. \throws InputError
Summary read_summary(const std::filesystem::path& folder);

namespace detail {

// The number that summary.json lists under `name`, or infinity for its null. Throws InputError if
// it lists none.
double number_named(const Summary& summary, const std::string& name);

}  // namespace detail
}  // namespace wavemap
