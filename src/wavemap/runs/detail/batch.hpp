// Work that takes many runs: a sweep, a search, a phase boundary, a convergence or a comparison.
//
// Each goes through the same steps. It checks its input, claims its folder, and says which changes
// it wants there. If the folder holds results, those changes wait until the input is accepted. Then
// it asks for one case after another. A case that is stored is not run again, so a batch resumes
// by starting from the top.
#pragma once

#include <atomic>
#include <filesystem>
#include <functional>
#include <optional>
#include <string>
#include <vector>

#include "wavemap/runs/detail/folder.hpp"
#include "wavemap/runs/detail/trial.hpp"
#include "wavemap/runs/run.hpp"

namespace wavemap::detail {

// A batch has stopped early, for a signal, the clock or the disk. The message says how to go on.
struct Unfinished : RunError {
  Unfinished(const std::string& message, bool can_resume, bool timed_out)
      : RunError(message), resumes(can_resume), out_of_time(timed_out) {}
  bool resumes;  // or else it has stored nothing, and is to be repeated as it was
  bool out_of_time;
};

// The options of a batch that continues what its folder holds, unless it is told to replace that.
inline RunOptions resuming(RunOptions options) {
  options.resume = options.resume || !options.force;
  return options;
}

class Batch {
 public:
  enum class Files { stored, none };

  // It changes nothing yet. Its folder is `settings.out`.
  Batch(Settings settings, RunOptions options, Files files = Files::stored);

  const RunOptions& options() const { return options_; }
  std::filesystem::path folder() const { return settings_.out; }
  bool stores() const { return files_ == Files::stored; }
  // The cases that were found in the folder, and those that had to be run.
  long reused() const { return reused_; }
  long computed() const { return computed_; }
  // Whether some were there, but came from another build of the user's own code.
  bool found_outdated() const { return found_outdated_; }

  // Returns what `work` does. An early stop becomes Unfinished. Bad input that shows only after
  // results were replaced becomes a RunError, since an InputError promises that they are whole.
  template <class Work>
  auto carry_out(const Work& work) try {
    return work();
  } catch (...) {
    fail();
  }

  // Locks the folder for as long as this lives, and checks that it can be written.
  void claim();
  // Notes that the folder holds a result which the changes would replace.
  void protect() { at_stake_ = true; }
  bool is_at_stake() const { return at_stake_; }
  // Makes a change to the files as soon as that may be done. Only the leading process does.
  void change(const std::function<void()>& action);
  // The same for writing a file, and for removing the files that sum up a batch in a `folder`.
  void write(const std::filesystem::path& file, const std::string& content);
  void withdraw(const std::filesystem::path& folder, const std::vector<std::string>& names);
  // Has `action` clear up if the input is refused, and the folder held nothing before.
  void on_refusal(const std::function<void()>& action);
  // Says that the input is good, and makes the changes that have waited, unless the batch must
  // stop.
  void accept();

  // The stored summary of a run, if the same problem and program made it, and it came to its end.
  // It lies in the run's folder, or else in the file `record`.
  std::optional<Summary> recall(const Settings& run, const std::filesystem::path& record = {});
  // That summary, or else that of running it now, in its own folder. Jobs may call this side by
  // side, once the batch is accepted.
  Summary summary_of(const Settings& run, const RunOptions& own);
  // The same for a trial, of which only the summary is stored. A breakdown is thrown.
  Summary summary_of(const Problem& trial, const std::filesystem::path& record,
                     const Report& report);
  // The options with which a run continues what its folder holds, if that can be continued.
  RunOptions options_for(const Settings& run, RunOptions own) const;

  // The parts of summary_of(), for cases that have more to store than a summary. They tell whether
  // stored cases count, and one of this `program`; count one that every process `has_found`; and
  // store one.
  bool may_recall() const { return stores() && options_.resume; }
  bool is_of_this_program(const std::string& program, const Settings& run);
  bool reuses(bool has_found);
  void keep(const std::filesystem::path& record, const std::string& content);
  // Throws Interrupted if a signal has come or the time is up.
  void pause() const;

  // Warns if the folder has more cases, known by their file `plan`, than those that `table` lists.
  void warn_of_others(const std::string& table, const std::string& plan, const Warn& warn,
                      const std::function<bool(const std::string& name)>& is_listed) const;

 private:
  [[noreturn]] void fail();
  void open();

  Settings settings_;
  RunOptions options_;
  Files files_;
  std::optional<FolderLock> lock_;
  std::vector<std::function<void()>> waiting_, clearing_;
  std::atomic<bool> at_stake_ = false, open_ = false, accepted_ = false, found_outdated_ = false;
  std::atomic<long> reused_ = 0, computed_ = 0;
};

}  // namespace wavemap::detail
