#include "wavemap/runs/detail/trial.hpp"

#include <utility>

#include "wavemap/evolve/warnings.hpp"
#include "wavemap/runs/detail/recorder.hpp"

namespace wavemap::detail {

Problem runnable(const Settings& settings) {
  Problem problem = problem_of(settings);
  check_method(problem.settings, 1);
  return problem;
}

Problem until(Problem problem, double t_end) {
  problem.given.t_end = problem.settings.t_end = t_end;
  return problem;
}

void check_start(const Problem& problem, Team& team) {
  run_without_files(until(problem, 0), team, [](double, double) {});
}

Summary run_without_files(Problem problem, Team& team, const Report& report) {
  const Settings settings = problem.given;
  std::vector<std::string> warnings;
  const Warn warn = collect_into(warnings);
  warn_of_settings(problem, warn);
  problem.settings = unobserved(problem.settings);
  const std::unique_ptr<Evolution> run = evolution_of(std::move(problem), team, warn);
  run->start(warn);
  run->evolve([&](bool /*last*/) { report(run->time(), run->scale()); }, warn);
  Summary summary = run->conclude(warn, true);
  summary.settings = settings;
  summary.program = own_program(settings);
  summary.warnings = warnings;
  return summary;
}

}  // namespace wavemap::detail
