// wavemap sweep

#include "wavemap/runs/sweep.hpp"

#include <fmt/format.h>
#include <unistd.h>

#include <array>
#include <cmath>
#include <fstream>
#include <set>

#include "cli/batch.hpp"
#include "cli/console.hpp"
#include "wavemap/plot/phase_figures.hpp"
#include "wavemap/runs/detail/sweep_plan.hpp"

namespace wavemap::cli {
namespace {

using Row = std::array<std::string, 8>;

Row row_of(const std::filesystem::path& folder, const Summary& run) {
  const auto text = [](double value, int digits) {
    return std::isfinite(value) ? fmt::format("{:.{}g}", value, digits) : "-";
  };
  return {folder.filename(),
          run.outcome,
          text(run.scale_min, 5),
          text(run.scale_min_error, 1),
          text(run.t_scale_min, 5),
          text(run.t_fate, 5),
          text(std::round(100 * run.turn) / 100 + 0.0, 4),
          std::to_string(run.warnings.size())};
}

void print_aligned(const std::vector<Row>& rows) {
  std::array<std::size_t, 8> widths{};
  for (const Row& row : rows) {
    for (std::size_t k = 0; k < row.size(); ++k)
      widths.at(k) = std::max(widths.at(k), row.at(k).size());
  }
  for (const Row& row : rows) {
    for (std::size_t k = 0; k + 1 < row.size(); ++k) fmt::print("{:{}}  ", row.at(k), widths.at(k));
    fmt::print("{}\n", row.back());
  }
}

int do_sweep(const Call& call, detail::Batch& batch, const detail::SweepPlan& plan, int jobs,
             const std::filesystem::path& plot) {
  int status = 0;
  std::vector<detail::SweptRun> marks(call.has("no-plot") ? 0 : plan.size());
  const bool for_reading = isatty(STDOUT_FILENO) == 1;
  std::vector<Row> rows(for_reading ? plan.size() + 1 : 1);
  rows[0] = {"run", "outcome", "scale_min", "error", "t_scale_min", "t_fate", "turn", "warnings"};
  detail::sweep(batch, plan, jobs, batch.options().warn, [&](std::size_t k, const Summary& run) {
    if (for_reading) rows[k + 1] = row_of(plan.run(k).out, run);
    if (!marks.empty()) marks[k] = {plan.values(k), run.ending(), run.scale_min};
    if (run.completed() || call.has("allow-failures")) return;
    say(fmt::format("wavemap: {}: {}", plan.run(k).out, run.message));
    status = 1;
  });
  if (for_reading) {
    print_aligned(rows);
    fmt::print("All columns and digits are in {}\n", (batch.folder() / "sweep.csv").string());
  } else {
    std::ifstream table(batch.folder() / "sweep.csv");
    for (std::string row; std::getline(table, row);) fmt::print("{}\n", row);
  }
  if (marks.empty()) return status;
  if (const Figure figure = detail::sweep_figure(marks); !figure.panels.empty()) save(figure, plot);
  return status;
}

int sweep(Call& call) {
  std::set<std::string> varied;
  for (const std::string& text :
       call.has("vary") ? call.flags.at("vary") : std::vector<std::string>{}) {
    call.experiment.vary(text);
    const std::string key =
        find_key(text.substr(0, text.find('=')), call.experiment.settings()).name;
    if (!varied.insert(key).second)
      throw InputError(key + " is varied twice; give all its values to one --vary");
  }
  const Settings& base = call.experiment.settings();
  const int jobs = call.jobs();
  const std::filesystem::path plot = plot_file(call, std::filesystem::path(base.out) / "sweep.svg");
  const detail::SweepPlan plan(call.experiment);
  if (!call.has("print-commands")) {
    return run_batch(call, base, detail::resuming(console_options(call)),
                     [&](detail::Batch& batch) { return do_sweep(call, batch, plan, jobs, plot); });
  }
  for (std::size_t k = 0; k < plan.size(); ++k) {
    fmt::print("{} run {} {}\n", call.program, to_flags(plan.run(k)),
               call.has("force") ? "--force" : "--resume");
  }
  return 0;
}

}  // namespace

Command sweep_command() {
  return {
      .name = "sweep",
      .summary = "Do a run for each combination of values, and tabulate and plot the outcomes",
      .operands = "experiment files, which may have a [vary] table and [[case]] tables",
      .takes_settings = true,
      .options = {{"vary", "KEY=A,B,C",
                   "a setting and its values, or KEY=FIRST:LAST:COUNT; repeat it for a product"},
                  {"jobs", "N", "runs at a time (one for each core)"},
                  {"print-commands", "",
                   "run nothing; print one command for each run, for a job array"},
                  {"resume", "",
                   "reuse finished runs and continue the others, as it does by default"},
                  {"force", "", "redo finished runs too"},
                  {"allow-failures", "", "exit with 0 even if runs break down"},
                  {"plot", "FILE", "an .svg, .png or .pdf file (sweep.svg in the folder)"},
                  {"no-plot", "", "write the table only"}},
      .run = sweep};
}

}  // namespace wavemap::cli
