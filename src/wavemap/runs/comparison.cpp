#include "wavemap/runs/comparison.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <nlohmann/json.hpp>
#include <utility>

#include "wavemap/analysis/detail/limit.hpp"
#include "wavemap/evolve/setup.hpp"
#include "wavemap/evolve/warnings.hpp"
#include "wavemap/grid/transfer.hpp"
#include "wavemap/io/csv.hpp"
#include "wavemap/io/files.hpp"
#include "wavemap/runs/detail/batch_folder.hpp"
#include "wavemap/runs/detail/jobs.hpp"
#include "wavemap/runs/detail/recorder.hpp"
#include "wavemap/runs/detail/trial.hpp"

namespace wavemap {
namespace {

// The map at t-end, if the run got there.
struct FinalMap {
  Grid grid;
  Field q;
};

double distance_between(const std::optional<FinalMap>& map, const std::optional<FinalMap>& exact) {
  if (!map || !exact) return std::nan("");
  const Grid& grid = exact->grid;
  // Adaptive runs may end on different grids.
  const bool same =
      map->grid.axis().x() == grid.axis().x() && map->grid.y_axis().x() == grid.y_axis().x();
  const Field moved = same ? Field() : transfer(map->grid, map->q, grid);
  const Field& q = same ? map->q : moved;
  return std::sqrt(grid.largest([&](int i, int j) { return norm2(q(i, j) - exact->q(i, j)); }));
}

double origin_error_of(const Grid& grid, const State& state) {
  const int i = grid.axis().nearest(0), j = grid.y_axis().nearest(0);
  const Vec3 q = grid.rows().contains(j) ? state.q(i, j) : Vec3{};
  double error = std::abs(std::sqrt(std::abs(product(state.target, q, q))) - 1);
  grid.team().broadcast(grid.owner(j), std::as_writable_bytes(std::span(&error, 1)));
  return error;
}

void observe(Simulation& simulation, ComparedRun& result) {
  simulation.on_sample([&](const Sample& sample) {
    const double first = simulation.initial_balance().energy_discrete;
    const double change = sample.balance.energy_discrete + sample.energy_flux -
                          simulation.history().energy_regrid - first;
    result.t.push_back(sample.axis.t);
    result.phi_max.push_back(sample.balance.phi_max);
    result.origin_error.push_back(origin_error_of(simulation.grid(), simulation.state()));
    result.energy_error.push_back(change == 0 ? 0 : std::abs(change / first));
  });
}

// The last step goes past t-end, by an amount that differs from run to run. So step back.
FinalMap map_at_t_end(const Simulation& simulation) {
  State state = simulation.state();
  const double past = simulation.time() - simulation.settings().t_end;
  if (past > 1e-9 * simulation.schedule().dt())
    make_stepper(simulation.settings(), simulation.grid())->advance(state, -past, 1);
  return {simulation.grid(), std::move(state.q)};
}

// Runs one method, and fills in all of the `result` but its error and its order.
std::optional<FinalMap> evolve(const detail::Batch& batch, const Settings& settings,
                               const RunOptions& own, ComparedRun& result) {
  result = {.method = settings.method, .cfl = courant_number(settings)};
  Simulation simulation(settings, *own.team);
  detail::start_simulation(simulation, own.warn);
  observe(simulation, result);
  simulation.on_pause([&](bool /*last*/) {
    batch.pause();
    own.progress(std::min(simulation.time() / settings.t_end, 1.0), simulation.time());
  });
  std::optional<FinalMap> map;
  try {
    simulation.run();
    // So far off the target, a run has no outcome either.
    const double violation = peak_of(result.phi_max);
    if (simulation.history().step < simulation.schedule().steps()) {
      result.ending = fmt::format("it collapsed at t = {:.8g}", simulation.time());
    } else if (violation >= 1 + FateTracker::collapse_alignment) {
      result.ending = fmt::format("it left the target, by |phi| = {:.2g}", violation);
    } else {
      map = map_at_t_end(simulation);
    }
  } catch (const Breakdown& breakdown) {
    result.ending = breakdown.what();
  }
  warn_of_resolution(simulation, own.warn);
  result.laplacians = simulation.work().laplacians;
  result.seconds = simulation.work().seconds;
  result.t_end = std::min(simulation.time(), settings.t_end);
  return map;
}

// A run as it is recorded. JSON has no NaN, so its numbers are text.
struct ComparedRecord {
  ComparedRun run;
  std::vector<std::string> warnings;
};

constexpr std::array compared_series{std::pair{"t", &ComparedRun::t},
                                     std::pair{"phi_max", &ComparedRun::phi_max},
                                     std::pair{"origin_error", &ComparedRun::origin_error},
                                     std::pair{"energy_error", &ComparedRun::energy_error}};

nlohmann::json json_of(const ComparedRecord& record) {
  const ComparedRun& run = record.run;
  nlohmann::json json{{"laplacians", run.laplacians}, {"seconds", run.seconds},
                      {"error", to_text(run.error)},  {"t_end", run.t_end},
                      {"ending", run.ending},         {"warnings", record.warnings}};
  for (const auto& [name, series] : compared_series) json[name] = to_text(run.*series);
  return json;
}

ComparedRecord record_in(const nlohmann::json& json, const Settings& settings) {
  const auto numbers = [&](const char* name) {
    const Key list{name, "", "", Key::Type::list, "a list of numbers", {}, {}};
    return std::get<std::vector<double>>(from_text(list, json.at(name).get<std::string>()));
  };
  ComparedRun run{settings.method,    courant_number(settings), json.at("laplacians"),
                  json.at("seconds"), numbers("error").at(0),   json.at("t_end"),
                  json.at("ending")};
  for (const auto& [name, series] : compared_series) run.*series = numbers(name);
  return {run, json.at("warnings")};
}

double work_of(const Settings& run) {
  const int laplacians = info_of(run.method).laplacians;
  return (laplacians > 0 ? laplacians : 4) / courant_number(run);
}

Settings with_method(Settings settings, Method method, std::optional<double> cfl) {
  settings.method = method;
  settings.cfl = cfl;
  return settings;
}

void check_comparable(const Settings& settings, const std::vector<Method>& methods, int processes) {
  if (settings.solver == Solver::radial)
    throw InputError("the methods are those of the plane; leave out solver = radial", {"solver"});
  if (!(settings.t_end > 0)) throw InputError("a comparison needs a t-end above 0", {"t-end"});
  if (methods.empty()) throw InputError("name at least one method");
  for (const Method method : methods) {
    if (std::ranges::count(methods, method) > 1)
      throw InputError(info_of(method).name + " is named twice; name each method once");
    validate(with_method(settings, method, settings.cfl));
    detail::check_method(with_method(settings, method, settings.cfl), processes);
  }
}

// The longest step that the method may take, of `least` and its doublings up to `most`. A stiff
// potential allows less than the grid does. Throws InputError if even the least is refused.
double longest_step(const Settings& settings, Method method, double least, double most,
                    Team& team) {
  double step = least;
  while (2 * step <= most) step *= 2;
  for (;; step /= 2) {
    try {
      detail::check_start(detail::runnable(with_method(settings, method, step)), team);
      return step;
    } catch (const InputError&) {
      if (step <= least) throw;
    }
  }
}

// The runs of each method, from its longest step down.
std::vector<Settings> runs_to_compare(const Settings& settings, const std::vector<Method>& methods,
                                      double cfl, Team& team) {
  std::vector<Settings> runs;
  for (const Method method : methods) {
    const double limit = std::min(stability_limit(with_method(settings, method, cfl)), 100.0),
                 longest = longest_step(settings, method, cfl, limit, team);
    for (int halvings = 0; std::ldexp(longest, -halvings) >= std::min(cfl, longest / 4); ++halvings)
      runs.push_back(with_method(settings, method, std::ldexp(longest, -halvings)));
  }
  return runs;
}

// The reference and its two checks, from the longest step down. Its step is at most half that of
// any run which could rival it.
std::vector<Settings> references_for(const Settings& settings, const std::vector<Settings>& runs,
                                     Team& team) {
  double cfl = 0.1;
  for (const Settings& run : runs)
    cfl = std::min(cfl, courant_number(run) / (info_of(run.method).order > 2 ? 2 : 1));
  Settings reference = settings;
  reference.kernels = Kernels::tuned;
  reference.every = 1 << 30;
  const Method method = method_named("geodesic4");
  const double longest = longest_step(reference, method, cfl, 4 * cfl, team);
  return {with_method(reference, method, longest), with_method(reference, method, longest / 2),
          with_method(reference, method, longest / 4)};
}

// The cases of a comparison: its reference, and each run against that. They go one at a time, so
// that their seconds can be compared.
class Comparer {
 public:
  Comparer(detail::Batch& batch, const detail::BatchFolder& folder,
           std::vector<Settings> references, const std::vector<Settings>& runs)
      : batch_(batch),
        folder_(folder),
        references_(std::move(references)),
        pool_(1, 1, batch.options()) {
    for (const Settings& run : references_) work_ += work_of(run);
    for (const Settings& run : runs) work_ += work_of(run);
  }

  ComparedRecord reference() {
    return recorded("reference", references_.back(), [&](ComparedRecord& record) {
      std::array<double, 3> travelled{};  // by the final map, as the step is halved
      for (std::size_t k = 0; k < travelled.size(); ++k) {
        record.warnings.clear();
        std::optional<FinalMap> finer = run(references_[k], record);
        if (k > 0) travelled.at(k) = travelled.at(k - 1) + distance_between(exact_, finer);
        exact_ = std::move(finer);
      }
      has_run_reference_ = true;
      if (std::isfinite(travelled[2])) record.run.error = detail::limit_of(travelled, 2, 4).error;
    });
  }

  ComparedRun result_of(const Settings& settings) {
    const std::string name =
        fmt::format("{}+cfl={}", info_of(settings.method).name, courant_number(settings));
    const auto measure = [&](ComparedRecord& record) {
      // The reference's map is not stored, so a comparison that is resumed makes it again.
      if (ComparedRecord unused; !std::exchange(has_run_reference_, true))
        exact_ = run(references_.back(), unused);
      const std::optional<FinalMap> map = run(settings, record);
      record.run.error = distance_between(map, exact_);
    };
    return recorded(name, settings, measure).run;
  }

 private:
  std::optional<FinalMap> run(const Settings& settings, ComparedRecord& record) {
    RunOptions own = pool_.options_for(work_of(settings) / work_);
    own.warn = detail::collect_into(record.warnings);
    return evolve(batch_, settings, own, record.run);
  }

  // What may change on resuming, and yet changes a record.
  std::string end_of(const Settings& run) const {
    return fmt::format("t-end = {}, min-scale = {}, reference at cfl = {}", run.t_end,
                       run.min_scale, courant_number(references_.back()));
  }

  std::optional<ComparedRecord> recall(const std::string& name, const Settings& run) try {
    if (!batch_.may_recall()) return std::nullopt;
    const nlohmann::json json = nlohmann::json::parse(read_text(folder_.record(name)));
    if (json.at("end") != end_of(run) || !batch_.is_of_this_program(json.at("program"), run))
      return std::nullopt;
    return record_in(json, run);
  } catch (const std::exception&) {
    return std::nullopt;  // one that is missing or damaged is only made again
  }

  ComparedRecord recorded(const std::string& name, const Settings& run,
                          const std::function<void(ComparedRecord&)>& measure) {
    if (const auto stored = recall(name, run); batch_.reuses(stored.has_value()) && stored)
      return *stored;
    ComparedRecord record;
    measure(record);
    nlohmann::json json = json_of(record);
    json.update({{"end", end_of(run)}, {"program", detail::own_program(run)}});
    batch_.keep(folder_.record(name),
                json.dump(2, ' ', false, nlohmann::json::error_handler_t::replace));
    return record;
  }

  detail::Batch& batch_;
  const detail::BatchFolder& folder_;
  std::vector<Settings> references_;
  detail::Jobs pool_;
  double work_ = 0;
  std::optional<FinalMap> exact_;
  bool has_run_reference_ = false;
};

const detail::Layout comparison_layout{
    .noun = "comparison",
    .command = "compare",
    .plan = "compare.toml",
    .records = "compare-runs",
    .results = {"compare.csv", "compare.svg", "work-precision.svg"}};

// A key is idle only if it is so for every method.
void warn_of_shared_settings(const Settings& settings, const std::vector<Method>& methods,
                             const Warn& warn) {
  std::vector<std::string> all;
  for (const Method method : methods) {
    warn_of_settings(with_method(settings, method, settings.cfl),
                     [&](const std::string& text) { all.push_back(text); });
  }
  for (const std::string& text : all) {
    if (std::ranges::count(all, text) >= std::ssize(methods)) warn(text);
  }
}

void warn_of_reference(const Comparison& comparison, const Warn& warn) {
  const ComparedRun& reference = comparison.reference;
  if (!reference.ending.empty())
    return warn("there are no errors, since the reference ended early (" + reference.ending +
                "); lower t-end");
  for (const ComparedRun& run : comparison.runs) {
    if (std::isnan(run.error) || run.error >= 2 * reference.error) continue;
    warn(fmt::format("the error of {} at cfl = {} is not resolved: the reference's own is {:.1e}",
                     info_of(run.method).name, run.cfl, reference.error));
  }
}

}  // namespace

Comparison detail::compare(Batch& batch, const Settings& settings,
                           const std::vector<Method>& methods) {
  Team& team = *batch.options().team;
  check_comparable(settings, methods, team.size());
  Settings base = settings;
  base.stop = Stop::never;
  Comparison comparison{.runs = {}, .cfl = FateTracker::never, .reference = {}, .warnings = {}};
  std::vector<std::string> names;
  for (const Method method : methods) {
    comparison.cfl = std::min(comparison.cfl, courant_number(with_method(base, method, base.cfl)));
    names.push_back(info_of(method).name);
  }
  const std::vector<Settings> runs = runs_to_compare(base, methods, comparison.cfl, team),
                              references = references_for(base, runs, team);
  for (const auto* some : {&runs, &references}) {
    for (const Settings& run : *some)
      static_cast<void>(Schedule(run, make_grid(run, team).axis().finest()));
  }
  const BatchFolder folder(batch, comparison_layout, settings,
                           fmt::format("\n# with --methods {}\n", fmt::join(names, ",")));
  batch.accept();

  const Warn warn = collect_into(comparison.warnings, batch.options().warn);
  warn_of_shared_settings(base, methods, warn);
  Comparer comparer(batch, folder, references, runs);
  const ComparedRecord reference = comparer.reference();
  comparison.reference = reference.run;
  std::ranges::for_each(reference.warnings, warn);
  for (const Settings& run : runs) {
    ComparedRun result = comparer.result_of(run);
    // An error as large as the target is no power of the step.
    if (!comparison.runs.empty() && comparison.runs.back().method == result.method &&
        result.error > 0 && comparison.runs.back().error < 1)
      result.order = std::log2(comparison.runs.back().error / result.error);
    if (info_of(run.method).constrained && result.ending.empty() && peak_of(result.phi_max) > 1e-6)
      warn(info_of(run.method).name + " is listed as constrained, but has left the target");
    comparison.runs.push_back(std::move(result));
  }
  warn_of_reference(comparison, warn);
  batch.write(batch.folder() / "compare.csv", to_csv(comparison));
  return comparison;
}

Comparison compare_methods(const Settings& settings, const std::vector<Method>& methods,
                           const RunOptions& options) {
  detail::Batch batch(settings, options, detail::Batch::Files::none);
  return batch.carry_out([&] { return detail::compare(batch, settings, methods); });
}

double peak_of(const std::vector<double>& series) {
  double most = 0;
  for (const double value : series) most = std::fmax(most, value);
  return !series.empty() && std::isnan(series.back()) ? series.back() : most;
}

std::string to_csv(const Comparison& comparison) {
  const auto peak = [](const std::vector<double>& series) { return to_text(peak_of(series)); };
  std::string table =
      csv_line({"method", "cfl", "laplacians", "seconds", "error", "phi_max", "origin_error",
                "energy_error", "reference_error", "t", "order", "ending"});
  for (const ComparedRun& run : comparison.runs) {
    table += csv_line({info_of(run.method).name, to_text(run.cfl), std::to_string(run.laplacians),
                       fmt::format("{:.3g}", run.seconds), to_text(run.error), peak(run.phi_max),
                       peak(run.origin_error), peak(run.energy_error),
                       to_text(comparison.reference.error), to_text(run.t_end), to_text(run.order),
                       run.ending});
  }
  return table;
}

}  // namespace wavemap
