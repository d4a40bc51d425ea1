#include "wavemap/runs/run.hpp"

#include <fmt/format.h>

#include <chrono>
#include <cmath>
#include <utility>

#include "wavemap/evolve/warnings.hpp"
#include "wavemap/io/files.hpp"
#include "wavemap/runs/columns.hpp"
#include "wavemap/runs/detail/folder.hpp"
#include "wavemap/runs/detail/recorder.hpp"

namespace wavemap {

namespace fs = std::filesystem;

namespace {

using detail::Recorder;

// All input is read here, so bad input changes nothing.
Recorder recorder_of(const Settings& settings, const RunOptions& options) {
  Problem problem = problem_of(detail::with_stored(settings, options));
  detail::check_method(problem.settings, options.team->size());
  detail::check_folder(problem.given, options);
  return {detail::evolution_of(std::move(problem), *options.team, options.warn),
          Recorder::Role::run, options.resume, options};
}

// A twin starts again wherever a run would refuse its checkpoint.
Recorder twin_recorder(const detail::Evolution& run, const RunOptions& options) try {
  return {run.twin(), Recorder::Role::twin, options.resume, options};
} catch (const InputError&) {
  return {run.twin(), Recorder::Role::twin, false, options};
}

// A radial checkpoint counts as large, since the series is completed after it.
double checkpoint_bytes(const Grid* grid) {
  return grid != nullptr ? 48 * std::pow(grid->points(), 2) : 1e7;
}

// A twin is an ordinary run, whose warnings are dropped. If it is interrupted, the outcome stands.
void check_against_twin(const detail::Evolution& run, detail::Timekeeper& timekeeper,
                        const RunOptions& options, Summary& summary) try {
  const auto evolve = [&](const Settings& /*those of the twin*/) {
    Recorder twin = twin_recorder(run, options);
    twin.evolve(timekeeper, detail::unheard);
    return twin.evolution().conclude(detail::unheard, true);
  };
  const Settings& settings = run.problem().settings;
  if (const std::optional<Summary> twin = detail::run_twin(settings, evolve, options.warn))
    detail::compare_with_twin(settings, *twin, summary, options.warn);
} catch (const detail::Interrupted& interruption) {
  summary.message = fmt::format(
      "{} during the self-check, so the outcome, {}, has no error bars yet; continue with --resume",
      interruption.cause, summary.outcome);
}

// An early end is an outcome.
Summary record_to_the_end(Recorder& recorder, const RunOptions& options) {
  const detail::Evolution& run = recorder.evolution();
  detail::Timekeeper timekeeper(run.problem().settings, options, checkpoint_bytes(run.grid()));
  std::optional<Outcome> early_end;
  std::string cause;
  try {
    recorder.evolve(timekeeper, options.warn);
  } catch (const Breakdown& breakdown) {
    early_end = Outcome::failed;
    cause = breakdown.what();
  } catch (const detail::Interrupted& interruption) {
    early_end = Outcome::interrupted;
    cause = fmt::format("{} at t = {:.8g}; continue with --resume", interruption.cause, run.time());
  }
  Summary summary = run.conclude(options.warn, !early_end);
  summary.settings = run.problem().given;
  summary.message = cause;
  if (!early_end) check_against_twin(run, timekeeper, options, summary);
  if (summary.settings.solver == Solver::radial) detail::complete_radial_series(summary);
  if (early_end) summary.outcome = to_text(*early_end);
  return summary;
}

}  // namespace

Summary run_experiment(const Settings& settings, const RunOptions& options) {
  const auto start = std::chrono::steady_clock::now();
  Team& team = *options.team;
  std::vector<std::string> warnings;
  RunOptions own = options;
  own.started = options.started.value_or(start);
  own.warn = detail::collect_into(warnings, options.warn);
  Recorder recorder = recorder_of(settings, own);
  const Problem& problem = recorder.evolution().problem();

  // Claim the folder, until the end of this function.
  const auto lock = detail::claim_folder(problem.given, own, recorder.resumes());
  if (own.resume && !recorder.resumes()) {
    options.warn((recorder.obstacle().empty()
                      ? "there is no checkpoint to go on from in " + settings.out
                      : fmt::format("the checkpoint in {} {}", settings.out, recorder.obstacle())) +
                 ", so the run starts at t = 0");
  }
  detail::warn_of_settings(problem, own.warn);

  Summary summary = record_to_the_end(recorder, own);
  summary.warnings = warnings;
  summary.program = detail::own_program(problem.given);
  summary.processes = team.size();
  summary.seconds = std::chrono::duration<double>(std::chrono::steady_clock::now() - start).count();
  if (team.leads()) write_file(fs::path(settings.out) / "summary.json", to_json(summary));
  team.least(0);
  return summary;
}

void detail::check_run(const Settings& settings, const RunOptions& options) {
  recorder_of(settings, options);
}

std::string detail::own_program(const Settings& settings) {
  const bool own_method = settings.solver == Solver::plane && !is_built_in(settings.method);
  if (!own_method && settings.terms.empty() && !SeriesColumns(settings).has_added()) return "";
  static const std::string digest = digest_of("/proc/self/exe");
  return digest;
}

}  // namespace wavemap
