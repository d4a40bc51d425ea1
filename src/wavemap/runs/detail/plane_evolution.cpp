// A Simulation as an Evolution.

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <map>
#include <utility>

#include "wavemap/evolve/detail/monitors.hpp"
#include "wavemap/evolve/setup.hpp"
#include "wavemap/evolve/warnings.hpp"
#include "wavemap/io/files.hpp"
#include "wavemap/io/snapshot.hpp"
#include "wavemap/model/imported.hpp"
#include "wavemap/runs/detail/conclusion.hpp"
#include "wavemap/runs/detail/evolution.hpp"
#include "wavemap/runs/detail/twin.hpp"
#include "wavemap/runs/run.hpp"

namespace wavemap::detail {

namespace fs = std::filesystem;

// The snapshots of a run, and their index.
class SnapshotSeries {
 public:
  // Those after the present step are removed. They will be written again, if they are still wanted.
  explicit SnapshotSeries(const Simulation& run) : run_(run) {
    if (!run.grid().team().leads()) return;
    for (const fs::path& file : snapshot_files(folder_)) {
      const long step = std::strtol(file.stem().string().substr(5).c_str(), nullptr, 10);
      if (step > run.history().step) {
        fs::remove(file);
      } else if (run.settings().grid == Spacing::adaptive) {
        const SnapshotInfo info = read_snapshot_info(file);
        index(file, info.t, axes_of(info.settings, info.history.focus)[0].points());
      } else {
        index(file, run.schedule().time(step), run.grid().points());
      }
    }
    if (!files_.empty()) write_index();
  }

  // To be called at each pause.
  void write_if_due(Tables& tables) {
    const long step = run_.history().step;
    const double now = run_.history().fate.scale_min, before = std::exchange(scale_min_, now);
    const auto is_passed = [&](double scale) { return now <= scale && scale < before; };
    if (std::ranges::none_of(run_.settings().snapshot_scales, is_passed) &&
        !run_.schedule().snapshots(step))
      return;
    tables.flush();
    const fs::path file = folder_ / fmt::format("snapshots/step-{:011}.h5", step);
    write_snapshot(file, run_);
    index(file, run_.time(), run_.grid().points());
    if (run_.grid().team().leads()) write_index();
  }

  void warn_of_missing(const Warn& warn) const {
    if (!run_.grid().team().leads()) return;
    const Settings& settings = run_.problem().settings;
    const double dt = Schedule(settings, make_axis(settings).finest()).dt(), end = run_.time();
    std::vector<double> wanted = settings.snapshot_times;
    for (int k = 0; resumed_ && settings.snapshot_interval > 0 && k < 3; ++k)
      wanted.push_back(k * std::max(settings.snapshot_interval, dt));
    for (const double t : wanted) {
      const auto stored = files_.lower_bound(t - 1.001 * dt);
      if (t > end || (stored != files_.end() && stored->first <= t + 1.001 * dt)) continue;
      warn(
          fmt::format("there is no snapshot at t = {:.6g}, which the run had passed when "
                      "it was resumed; start afresh with --force",
                      t));
      break;
    }
    warn_of_late_snapshots(settings, end + run_.schedule().dt() / 2, warn);
  }

 private:
  void index(const fs::path& file, double t, int points) {
    files_[t] = "snapshots/" + file.filename().string();
    points_[t] = points;
  }
  void write_index() const {
    write_file(folder_ / "snapshots.xdmf",
               xdmf_index(files_, [this](double t) { return points_.at(t); }));
  }

  const Simulation& run_;
  fs::path folder_ = run_.settings().out;
  bool resumed_ = run_.history().step > 0;
  double scale_min_ = run_.history().fate.scale_min;  // at the last pause
  std::map<double, std::string> files_;
  std::map<double, int> points_;
};

class PlaneEvolution final : public Evolution {
 public:
  PlaneEvolution(Problem problem, Team& team) : run_(std::move(problem), team) {}

  const Problem& problem() const override { return run_.problem(); }
  double time() const override { return run_.time(); }
  double scale() const override { return run_.history().tracker.smallest().scale; }
  const Grid* grid() const override { return &run_.grid(); }
  std::unique_ptr<Evolution> twin() const override {
    return plane_evolution(twin_of(problem()), run_.grid().team());
  }

  void record(Tables& tables, SeriesColumns& columns) override {
    tables_ = &tables;
    tables.declare(RunTable::axis, "t,w_origin,w_min_axis,scale");
    tables.declare(RunTable::bubble,
                   "t,bubble_x,bubble_y,scale_major,scale_minor,angle,asymmetry,w_min");
    run_.on_step([&](const AxisSample& a) {
      tables.add(RunTable::axis, {a.t, a.w_origin, a.w_min_axis, a.scale});
    });
    run_.on_sample([&](const Sample& sample) {
      const double t = sample.axis.t;
      const Bubble& b = sample.bubble;
      tables.add(RunTable::series, columns.row(run_, sample));
      tables.add(RunTable::bubble,
                 {t, b.x, b.y, b.scale_major, b.scale_minor, b.angle, b.asymmetry, b.w_min});
      tables.add_bubbles(t, run_.sightings());
    });
  }

  // The tracker has measured the scale already, and as often as its changes need.
  void record_scale(Tables& tables) override {
    tables.declare(RunTable::coarse, "t,scale");
    after_pause_ = [&] {
      const History& history = run_.history();
      if (history.step_looked == history.step)
        tables.add(RunTable::coarse, {run_.time(), history.tracker.smallest().scale});
    };
  }

  void start(const Warn& warn) override { start_simulation(run_, warn); }

  bool resume(const fs::path& checkpoint, const Warn& warn) override {
    Team& team = run_.grid().team();
    Monitors monitors;
    Settings stored;
    long step = 0;
    read_together(team, checkpoint, [&] {
      CheckpointReader reader(checkpoint);
      monitors.remember(reader);
      stored = reader.heading().settings;
      step = std::lround(reader.file().number("step"));
    });
    const Grid grid = make_grid(problem(), monitors.grid.focus, team);
    State state;
    read_together(team, checkpoint, [&] { state = read_snapshot(checkpoint, grid); });
    // Format 1 has no checksum on its index of chunks, but damage shows in the constraints.
    if (problem().method().constrained && step > 0) check_constraints(grid, state, 1e-8);
    // In format 2, nothing else says that a collapse is none yet with a lower min-scale.
    FateTracker& fate = monitors.bubbles.fate;
    if (fate.scale_min <= stored.min_scale && fate.scale_min > run_.settings().min_scale)
      fate.t_collapse = FateTracker::never;
    run_.resume(std::move(state), step, monitors);

    if (step > 0 && step < run_.schedule().steps()) warn_of_forgetting(run_, warn);
    run_.stepper_.reset();
    Stepper& stepper = run_.stepper();
    read_together(team, checkpoint, [&] {
      CheckpointReader reader(checkpoint, &run_.grid());
      MemoryPart of_method(reader, "method.");
      stepper.remember(of_method);
    });
    return step <= run_.schedule().steps();
  }

  void save(CheckpointWriter& writer) override { write_state(writer, run_); }

  void evolve(const Pause& pause, const Warn& warn) override {
    std::optional<SnapshotSeries> snapshots;
    if (tables_ != nullptr) snapshots.emplace(run_);
    run_.on_pause([&](bool last) {
      if (snapshots) snapshots->write_if_due(*tables_);
      pause(last);
      if (after_pause_) after_pause_();
      if (snapshots) warn_of_resolution(run_, warn);
    });
    run_.run();
    if (snapshots) snapshots->warn_of_missing(warn);
  }

  void sample(bool last) override {
    run_.prepare();
    if (last && run_.history().step_looked < run_.history().step) run_.look();
    run_.take_sample();
  }

  Summary conclude(const Warn& warn, bool ended) const override {
    return detail::conclude(run_, warn, ended);
  }

 private:
  Simulation run_;
  Tables* tables_ = nullptr;  // of a run that has them all, and so its snapshots too
  std::function<void()> after_pause_;
};

std::unique_ptr<Evolution> plane_evolution(Problem problem, Team& team) {
  return std::make_unique<PlaneEvolution>(std::move(problem), team);
}

}  // namespace wavemap::detail
