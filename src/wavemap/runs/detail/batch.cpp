#include "wavemap/runs/detail/batch.hpp"

#include <fcntl.h>
#include <fmt/format.h>

#include <algorithm>
#include <chrono>
#include <tuple>
#include <utility>

#include "wavemap/io/files.hpp"
#include "wavemap/runs/detail/timekeeper.hpp"
#include "wavemap/runs/detail/twin.hpp"

namespace wavemap::detail {
namespace {

namespace fs = std::filesystem;

template <class Write>
auto stop_if_unwritten(const Write& write) try {
  return write();
} catch (const RunError& failure) {
  throw Interrupted{.cause = failure.what()};
} catch (const fs::filesystem_error& failure) {
  throw Interrupted{.cause = fmt::format("cannot write {}: {}", failure.path1().string(),
                                         failure.code().message())};
}

// It does not wait for the disk, and leaves nothing if it fails.
void write_in_place(const fs::path& file, const std::string& content) try {
  Descriptor(file, O_WRONLY | O_CREAT | O_TRUNC).write(content);
} catch (const RunError&) {
  std::error_code ignored;
  fs::remove(file, ignored);
  throw;
}

std::optional<Summary> summary_in(const fs::path& place) try {
  return read_summary(place);
} catch (const InputError&) {
  return std::nullopt;  // one that is missing or damaged is only made again
}

// The settings that may change on resuming, and yet change a result. The rest are checked with the
// folder. A trial has no twin and no snapshots.
bool has_same_end(const Settings& done, const Settings& run, bool is_trial) {
  const auto end = [](const Settings& s) { return std::tie(s.t_end, s.stop, s.min_scale); };
  const auto snapshots = [](const Settings& s) {
    return std::tie(s.snapshot_times, s.snapshot_scales, s.snapshot_interval);
  };
  return end(done) == end(run) &&
         (is_trial || (snapshots(done) == snapshots(run) && (has_twin(done) || !has_twin(run))));
}

// A breakdown would only happen again, so it counts as an end.
bool was_interrupted(const Summary& run) {
  return !run.completed() && run.ending() != Outcome::failed;
}

}  // namespace

Batch::Batch(Settings settings, RunOptions options, Files files)
    : settings_(std::move(settings)), options_(std::move(options)), files_(files) {
  options_.started = options_.started.value_or(std::chrono::steady_clock::now());
}

void Batch::fail() {
  try {
    throw;
  } catch (const Interrupted& stop) {
    const bool resumes = stores() && (open_ || !options_.force);
    const char* advice = !resumes         ? "; nothing was stored, so start again"
                         : options_.force ? "; continue with --resume in place of --force"
                                          : "; continue with --resume";
    throw Unfinished(stop.cause + advice, resumes, stop.out_of_time);
  } catch (const InputError& refusal) {
    if (open_ && at_stake_) throw RunError(refusal.what());
    if (!open_ || accepted_) throw;
    for (const auto& clear : clearing_) clear();
    throw;
  }
}

void Batch::claim() {
  if (!stores() || lock_ || !options_.team->leads()) return;
  check_request(settings_, options_);
  lock_.emplace(folder());
  write_in_place(folder() / ".probe", std::string(4096, '\n'));
  fs::remove(folder() / ".probe");
}

void Batch::change(const std::function<void()>& action) {
  if (!stores() || !options_.team->leads()) return;
  open_ ? stop_if_unwritten(action) : waiting_.push_back(action);
}

void Batch::write(const fs::path& file, const std::string& content) {
  change([=] { write_file(file, content); });
}

void Batch::withdraw(const fs::path& folder, const std::vector<std::string>& names) {
  for (const std::string& name : names) {
    if (std::error_code error; stores() && fs::exists(folder / name, error)) protect();
    change([=] { fs::remove(folder / name); });
  }
}

void Batch::on_refusal(const std::function<void()>& action) {
  if (stores() && !accepted_ && options_.team->leads()) clearing_.push_back(action);
}

void Batch::open() {
  if (open_.exchange(true)) return;
  for (const auto& action : std::exchange(waiting_, {})) stop_if_unwritten(action);
}

void Batch::accept() {
  pause();
  accepted_ = true;
  open();
}

void Batch::pause() const {
  Timekeeper(settings_, options_, 0).pause(false, [] {});
}

bool Batch::reuses(bool has_found) {
  pause();
  const bool all_have = options_.team->least(has_found ? 1 : 0) == 1;
  ++(all_have ? reused_ : computed_);
  return all_have;
}

// A record that a crash has damaged is made again, so it need not be flushed to the disk.
void Batch::keep(const fs::path& record, const std::string& content) {
  change([=] {
    fs::create_directories(record.parent_path());
    write_in_place(record, content);
  });
}

bool Batch::is_of_this_program(const std::string& program, const Settings& run) {
  if (program == own_program(run)) return true;
  found_outdated_ = true;
  return false;
}

std::optional<Summary> Batch::recall(const Settings& run, const fs::path& record) {
  if (!may_recall()) return std::nullopt;
  std::optional<Summary> done = summary_in(record.empty() ? fs::path(run.out) : record);
  if (!done || was_interrupted(*done) || !has_same_end(done->settings, run, !record.empty()))
    return std::nullopt;
  return is_of_this_program(done->program, run) ? done : std::nullopt;
}

RunOptions Batch::options_for(const Settings& run, RunOptions own) const {
  const std::optional<Summary> before = options_.force ? std::nullopt : summary_in(run.out);
  own.force = options_.force || (before && before->program != own_program(run));
  own.resume = !own.force && fs::exists(fs::path(run.out) / "settings.toml");
  return own;
}

Summary Batch::summary_of(const Problem& trial, const fs::path& record, const Report& report) {
  if (!at_stake_) open();
  if (const auto done = recall(trial.given, record); reuses(done.has_value()) && done) return *done;
  Timekeeper timekeeper(settings_, options_, 0);
  Summary summary = run_without_files(trial, *options_.team, [&](double t, double scale) {
    timekeeper.pause(false, [] {});
    report(t, scale);
  });
  keep(record, to_json(summary));
  return summary;
}

Summary Batch::summary_of(const Settings& run, const RunOptions& own) {
  std::vector<std::string> doubts;
  RunOptions noting = options_;
  noting.warn = [&](const std::string& text) { doubts.push_back(text); };
  // Of what earlier formats lack, only the digest of a data file and an adaptive twin matter here.
  const bool may_lack = !run.data_file.empty() || run.grid == Spacing::adaptive;
  if (auto done = recall(may_lack ? with_stored(run, noting) : run);
      reuses(done.has_value()) && done) {
    std::ranges::copy(doubts, std::back_inserter(done->warnings));
    std::ranges::for_each(done->warnings, own.warn);
    return *done;
  }
  Summary summary = stop_if_unwritten([&] { return run_experiment(run, options_for(run, own)); });
  if (!was_interrupted(summary)) return summary;
  throw Interrupted{options_.interrupt == nullptr || !*options_.interrupt};
}

void Batch::warn_of_others(const std::string& table, const std::string& plan, const Warn& warn,
                           const std::function<bool(const std::string&)>& is_listed) const {
  long count = 0;
  std::string first;
  std::error_code error;
  for (const fs::directory_entry& entry : fs::directory_iterator(folder(), error)) {
    const std::string name = entry.path().filename().string();
    if (name.find('=') == std::string::npos || is_listed(name) ||
        !fs::exists(entry.path() / plan, error))
      continue;
    first = count++ == 0 ? name : std::min(first, name);
  }
  if (count == 0) return;
  warn(fmt::format(
      "{} lists only the values that were given now, and leaves out {}{}, which {} still holds; to "
      "list them all, give all their values",
      table, first, count > 1 ? fmt::format(" and {} more", count - 1) : "", settings_.out));
}

}  // namespace wavemap::detail
