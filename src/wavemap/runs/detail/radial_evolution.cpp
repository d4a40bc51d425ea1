// A RadialRun as an Evolution.

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <utility>

#include "wavemap/evolve/warnings.hpp"
#include "wavemap/runs/detail/conclusion.hpp"
#include "wavemap/runs/detail/evolution.hpp"
#include "wavemap/runs/detail/twin.hpp"
#include "wavemap/runs/run.hpp"

namespace wavemap::detail {
namespace {

// Profiles are kept at each half decade of s, and in the cone at each tenth decade.
double level_of(double scale) {
  const double level = std::floor(-2 * std::log10(scale));
  return level <= 24 ? level : std::max(24.0, 20 * std::floor(level / 20));
}

bool is_in_cone(const RadialSolver& solver) { return solver.horizon() < FateTracker::never; }

class RadialEvolution final : public Evolution {
 public:
  RadialEvolution(const Problem& problem, Profile data)
      : data_(std::move(data)), run_(problem, data_) {}

  const Problem& problem() const override { return run_.problem(); }
  double time() const override { return run_.solver().time(); }
  double scale() const override { return run_.tracker().smallest().scale; }
  const Grid* grid() const override { return nullptr; }
  std::unique_ptr<Evolution> twin() const override {
    auto twin = std::make_unique<RadialEvolution>(twin_of(problem()), data_);
    twin->has_checked_data_ = true;
    return twin;
  }

  void record(Tables& tables, SeriesColumns& columns) override {
    tables_ = &tables;
    columns_ = &columns;
    tables.declare(RunTable::profiles, "t,scale,r,theta,theta_t,kinetic,potential,phi");
  }

  void record_scale(Tables& tables) override {
    tables_ = &tables;
    tables.declare(RunTable::coarse, "t,scale,speed,interval");
  }

  void start(const Warn& warn) override {
    if (!std::exchange(has_checked_data_, true))
      warn_of_start(problem(), data_, run_.solver().slice(), warn);
  }

  std::string obstacle(const Settings& stored) const override {
    if (stored.t_end != settings_.t_end)
      return fmt::format("is for t-end = {}, on which the radial mesh depends", stored.t_end);
    if (stored.snapshot_times != settings_.snapshot_times ||
        stored.snapshot_interval != settings_.snapshot_interval)
      return "is for other snapshot times, which have rows in the radial tables";
    return stored.stop < settings_.stop ? "may lie past the outcome at which stop now ends the run"
                                        : "";
  }

  bool resume(const std::filesystem::path& checkpoint, const Warn& warn) override {
    start(warn);  // up to format 4, these warnings were not stored
    CheckpointReader reader(checkpoint);
    remember(reader);
    return true;
  }

  void save(CheckpointWriter& writer) override { remember(writer); }

  void evolve(const Pause& pause, const Warn& warn) override {
    run_.evolve([&](const RadialSolver& solver, bool last) {
      if (&solver == &run_.solver()) {
        if (last || run_.steps() % 64 == 0) pause(last);
        if (step_recorded_ < run_.steps()) record_step(last);
      } else if (solver.time() >= next_snapshot_) {
        // A step aside, to a snapshot time. Many may fall within one step.
        pause(false);
        since_row_ += solver.last_step();
        write_row(solver, false);
        since_row_ -= solver.last_step();
      }
    });
    if (columns_ != nullptr) warn_of_late_snapshots(settings_, time(), warn);
  }

  void sample(bool /*last*/) override { record_step(true); }

  Summary conclude(const Warn& warn, bool ended) const override {
    Summary summary = detail::conclude(run_, data_, warn, ended);
    summary.points = points_;
    return summary;
  }

 private:
  void remember(Memory& memory) {
    run_.remember(memory);
    memory.keep("step_recorded", step_recorded_);
    memory.keep("since_row", since_row_);
    if (columns_ == nullptr) return;
    memory.keep("rows/series.csv", rows_);
    memory.keep("next_snapshot", next_snapshot_);
    memory.keep("deepest_level", deepest_level_);
    memory.keep("points", points_);
    memory.keep("phase", phase_);
  }

  void record_step(bool last) {
    const RadialSolver& solver = run_.solver();
    if (std::exchange(step_recorded_, run_.steps()) < run_.steps())
      since_row_ += solver.last_step();
    if (columns_ != nullptr) return write_row(solver, last);
    // The smaller the bubble, the less it changes in a step.
    const int every = is_in_cone(solver) ? 64 : solver.core() < 1e-5 ? 8 : 1;
    if (tables_ == nullptr || (!last && run_.steps() % every != 0)) return;
    tables_->add(RunTable::coarse,
                 {solver.time(), solver.scale(), solver.speed(), std::exchange(since_row_, 0)});
  }

  void write_row(const RadialSolver& solver, bool last) {
    const double t = solver.time(), scale = solver.scale(), level = level_of(scale);
    phase_ = phase_after(phase_, solver.phase(), scale, settings_.size);
    const bool profile_due = last || t >= next_snapshot_ || level > deepest_level_;
    const int every = settings_.every.value_or(is_in_cone(solver) ? 128 : 8);
    if (!profile_due && run_.steps() % every != 0) return;

    const RadialSlice slice = solver.slice();
    tables_->add(RunTable::series,
                 columns_->row({settings_, solver, slice, std::exchange(since_row_, 0), phase_}));
    ++rows_;
    tables_->add_bubbles(t, run_.seen_in(solver).sightings);
    points_ = std::max(points_, static_cast<int>(slice.r.size()));
    if (!profile_due) return;

    for (std::size_t i = 0; i < slice.r.size(); i += 2) {
      tables_->add(RunTable::profiles, {t, scale, slice.r[i], slice.theta[i], slice.theta_t[i],
                                        slice.kinetic[i], slice.potential[i], slice.phi[i]});
    }
    deepest_level_ = std::max(deepest_level_, level);
    next_snapshot_ = next_snapshot_time(settings_, t);
  }

  Profile data_;
  RadialRun run_;
  const Settings& settings_ = run_.problem().given;
  Tables* tables_ = nullptr;
  SeriesColumns* columns_ = nullptr;  // of a run that has all its tables
  long step_recorded_ = -1, rows_ = 0;
  double since_row_ = 0, next_snapshot_ = 0, deepest_level_ = 1, phase_ = 0;
  int points_ = 0;
  bool has_checked_data_ = false;  // which costs as much as a few hundred steps
};

}  // namespace

std::unique_ptr<Evolution> radial_evolution(const Problem& problem, const Warn& warn) {
  return std::make_unique<RadialEvolution>(problem, load_profile(problem, warn));
}

}  // namespace wavemap::detail
