// An evolution joined to the files of its folder: its tables and its checkpoint.
#pragma once

#include <algorithm>
#include <memory>

#include "wavemap/runs/detail/evolution.hpp"
#include "wavemap/runs/detail/timekeeper.hpp"
#include "wavemap/runs/detail/twin.hpp"
#include "wavemap/runs/run.hpp"

namespace wavemap::detail {

// Passes each warning on once, and adds it to `list`.
inline Warn collect_into(std::vector<std::string>& list, const Warn& onward = unheard) {
  return [&list, onward](const std::string& text) {
    if (std::ranges::count(list, text) > 0) return;
    list.push_back(text);
    onward(text);
  };
}

class Recorder {
 public:
  // A twin has a checkpoint and a table of its own in the run's folder.
  enum class Role { run, twin };

  // Reads and checks all input, and changes nothing on the disk. The options must outlive it.
  // Throws InputError.
  Recorder(std::unique_ptr<Evolution> evolution, Role role, bool may_resume,
           const RunOptions& options);
  Recorder(const Recorder&) = delete;
  Recorder& operator=(const Recorder&) = delete;
  ~Recorder() = default;

  const Evolution& evolution() const { return *evolution_; }
  // Whether it goes on from a checkpoint, so that the folder's tables must stay.
  bool resumes() const { return kept_.has_value(); }
  // If a run has a checkpoint that it cannot go on from, why not: "the checkpoint" and then this.
  const std::string& obstacle() const { return obstacle_; }

  // Evolves to the end, and leaves the tables whole however that comes. Throws Breakdown or
  // Interrupted if it comes early.
  void evolve(Timekeeper& timekeeper, const Warn& warn);

 private:
  void resume(const Warn& note);
  bool restore(const Warn& warn);
  Heading heading() const;
  void store(bool last);
  void pause(Timekeeper& timekeeper, bool last);

  Role role_;
  const RunOptions& options_;
  Tables tables_;
  std::unique_ptr<Evolution> evolution_;
  const Settings& settings_ = evolution_->problem().given;
  SeriesColumns columns_{settings_};
  std::filesystem::path checkpoint_;
  std::optional<Lengths> kept_;
  std::string obstacle_;
  std::vector<std::string> warnings_;  // those that a resumed run would not give again
  bool ended_ = false;                 // whether the checkpoint is of the run's last state
  std::chrono::steady_clock::time_point flushed_ = std::chrono::steady_clock::now();
};

}  // namespace wavemap::detail
