#include "wavemap/runs/sweep.hpp"

#include <fcntl.h>
#include <fmt/format.h>
#include <fmt/ranges.h>

#include <map>

#include "wavemap/io/files.hpp"
#include "wavemap/runs/detail/folder.hpp"
#include "wavemap/runs/detail/jobs.hpp"
#include "wavemap/runs/detail/sweep_plan.hpp"
#include "wavemap/runs/detail/sweep_table.hpp"

namespace wavemap {
namespace {

namespace fs = std::filesystem;

// The run as its folder would continue it. Throws InputError if that holds another.
Settings as_continued(const Settings& run, const RunOptions& options) try {
  detail::check_folder(run, options);
  return run;
} catch (const InputError&) {
  // It may only lack what a resumed run takes from its folder.
  RunOptions quiet = options;
  quiet.warn = detail::unheard;
  Settings stored = detail::with_stored(run, quiet);
  detail::check_folder(stored, quiet);
  if (order_of(stored) != order_of(run) || growth_of(stored) != growth_of(run)) {
    options.warn(
        fmt::format("{} keeps the order = {} and the growth = {} with which it began; for the "
                    "defaults, start afresh with --force",
                    run.out, order_of(stored), growth_of(stored)));
  }
  return stored;
}

// Checks the folder of each run, and returns which runs are still to be done.
std::vector<bool> runs_to_do(detail::Batch& batch, const detail::SweepPlan& plan) {
  std::vector<bool> to_do(plan.size());
  for (std::size_t k = 0; k < plan.size(); ++k) {
    batch.pause();
    const Settings run = as_continued(plan.run(k), batch.options());
    to_do[k] = !batch.recall(run);
    if (to_do[k] && exists(fs::path(run.out) / "settings.toml")) batch.protect();
  }
  return to_do;
}

// Bad data, or a checkpoint that cannot be continued, show only as a run starts. So before anything
// is replaced, each run is started once.
void rehearse(detail::Batch& batch, const detail::SweepPlan& plan, const std::vector<bool>& to_do,
              int jobs) {
  detail::Jobs(plan.size(), jobs).run([&](std::size_t k, const RunOptions& quiet) {
    if (!to_do[k]) return;
    batch.pause();
    const Settings run = plan.run(k);
    if (fs::exists(run.out)) const detail::FolderLock unused(run.out);
    detail::check_run(run, batch.options_for(run, quiet));
  });
}

// All at once, so that a sweep which is cut short holds nothing of the one that it replaces.
void remove_runs(const detail::SweepPlan& plan) {
  for (std::size_t k = 0; k < plan.size(); ++k) {
    const fs::path folder = plan.run(k).out;
    if (!exists(folder)) continue;
    const detail::FolderLock lock(folder);
    detail::remove_run(folder);
  }
}

std::vector<Settings> all_runs(const detail::SweepPlan& plan) {
  std::vector<Settings> runs(plan.size());
  for (std::size_t k = 0; k < plan.size(); ++k) runs[k] = plan.run(k);
  return runs;
}

std::vector<Summary> all_summaries(const Settings& base, const detail::SweepPlan& plan, int jobs,
                                   const RunOptions& options) {
  std::vector<Summary> summaries(plan.size());
  detail::Batch batch(base, detail::resuming(options));
  batch.carry_out([&] {
    detail::sweep(batch, plan, jobs, options.warn,
                  [&](std::size_t k, const Summary& summary) { summaries[k] = summary; });
  });
  return summaries;
}

}  // namespace

void detail::sweep(Batch& batch, const SweepPlan& plan, int jobs, const Warn& warn,
                   const OnRun& on_run) {
  if (batch.options().team->size() > 1) throw InputError("a sweep runs in one process");
  if (jobs == 0) jobs = plan.jobs();
  const std::vector<bool> to_do = runs_to_do(batch, plan);
  batch.claim();
  batch.withdraw(batch.folder(), {"sweep.csv", "sweep.svg"});
  if (batch.is_at_stake()) rehearse(batch, plan, to_do, jobs);
  if (batch.options().force) batch.change([&] { remove_runs(plan); });
  batch.accept();

  RunOptions options = batch.options();
  options.warn = warn;
  Jobs pool(plan.size(), jobs, options);
  const auto fill_table = [&](const fs::path& file) {
    const Descriptor table(file, O_WRONLY | O_CREAT | O_TRUNC);
    table.write(sweep_header(plan.varied()));
    std::map<std::size_t, std::string> early;  // rows that wait for those before them
    std::size_t rows = 0;
    pool.run([&](std::size_t k, RunOptions own) {
      Settings run = plan.run(k);
      pool.assign(run, own);
      const Summary summary = batch.summary_of(run, own);
      own.progress(1, summary.t);
      std::string row = sweep_row(plan.varied(), plan.run(k), summary);
      const auto lock = pool.silence();
      early[k] = std::move(row);
      for (; early.contains(rows); ++rows) table.write(early.extract(rows).mapped());
      on_run(k, summary);
    });
  };
  batch.change([&] { replace_file(batch.folder() / "sweep.csv", fill_table); });
  batch.warn_of_others("sweep.csv", "settings.toml", warn,
                       [&](const std::string& name) { return plan.has_folder(name); });
}

std::vector<Settings> sweep_runs(const Settings& base, const std::vector<Case>& cases) {
  return all_runs(detail::SweepPlan(base, cases));
}

std::vector<Settings> sweep_runs(const Experiment& experiment) {
  return all_runs(detail::SweepPlan(experiment));
}

std::vector<Summary> run_sweep(const Settings& base, const std::vector<Case>& cases, int jobs,
                               const RunOptions& options) {
  return all_summaries(base, detail::SweepPlan(base, cases), jobs, options);
}

std::vector<Summary> run_sweep(const Experiment& experiment, int jobs, const RunOptions& options) {
  return all_summaries(experiment.settings(), detail::SweepPlan(experiment), jobs, options);
}

std::string to_flags(const Settings& settings) {
  std::vector<std::string> words;
  for (const Key& key : keys()) {
    const std::optional<Value> value = key.get(settings);
    if (value && key.group != "Search" && !is_default(key, settings))
      words.push_back(shell_quote("--" + key.name + '=' + to_text(*value)));
  }
  for (const auto& [name, definition] : settings.let) {
    words.push_back(shell_quote(fmt::format(
        "--let={}={}", name, to_text(find_key(name, settings).get(settings).value_or("")))));
  }
  return fmt::format("{}", fmt::join(words, " "));
}

}  // namespace wavemap
