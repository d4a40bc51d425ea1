// A run with either solver, as the recorder and the trials of a search see it.
#pragma once

#include <filesystem>
#include <functional>
#include <memory>
#include <optional>

#include "wavemap/io/detail/checkpoint.hpp"
#include "wavemap/io/summary.hpp"
#include "wavemap/runs/columns.hpp"
#include "wavemap/runs/detail/tables.hpp"

namespace wavemap::detail {

// Every process of the team must make the same calls. Only evolve() and sample() write anything.
class Evolution {
 public:
  // Hears of a state from which the run could be resumed, before any row is written for it, and
  // whether it is the last. It may throw, to end the run.
  using Pause = std::function<void(bool last)>;

  virtual ~Evolution() = default;

  virtual const Problem& problem() const = 0;
  virtual double time() const = 0;
  virtual double scale() const = 0;
  // That of a run in the plane, or null.
  virtual const Grid* grid() const = 0;
  // The same run at another resolution.
  virtual std::unique_ptr<Evolution> twin() const = 0;

  // Declares the solver's own tables, and fills all those of a run, which must outlive it.
  virtual void record(Tables& tables, SeriesColumns& columns) = 0;
  // The same for the one table of a twin, which has its scale.
  virtual void record_scale(Tables& tables) = 0;

  // Starts from the data, and warns of what is doubtful about them. Throws InputError.
  virtual void start(const Warn& warn) = 0;
  // Why it cannot go on from a checkpoint with these settings: "the checkpoint" and then this.
  virtual std::string obstacle(const Settings& /*stored*/) const { return ""; }
  // Goes on from what save() stored. Returns false if that lies past t-end. Throws InputError.
  virtual bool resume(const std::filesystem::path& checkpoint, const Warn& warn) = 0;
  virtual void save(CheckpointWriter& writer) = 0;

  // Runs to the end. Throws Breakdown.
  virtual void evolve(const Pause& pause, const Warn& warn) = 0;
  // Records the present state out of turn, as if the pause had been the `last` or a sample were
  // due. The run cannot go on from that.
  virtual void sample(bool last) = 0;
  // What the run shows, whether it has `ended` or was cut short.
  virtual Summary conclude(const Warn& warn, bool ended) const = 0;
};

// Each throws InputError.
std::unique_ptr<Evolution> plane_evolution(Problem problem, Team& team);
std::unique_ptr<Evolution> radial_evolution(const Problem& problem, const Warn& warn);

// That of the problem's solver.
inline std::unique_ptr<Evolution> evolution_of(Problem problem, Team& team, const Warn& warn) {
  if (problem.settings.solver == Solver::plane) return plane_evolution(std::move(problem), team);
  if (team.size() > 1)
    throw InputError("the radial solver runs in one process; start it without mpirun");
  return radial_evolution(problem, warn);
}

// Each process reads its own rows, so only some may find a file damaged. All must then give up, or
// the others would wait for them.
inline void read_together(Team& team, const std::filesystem::path& path,
                          const std::function<void()>& read) {
  std::optional<std::string> fault;
  try {
    read();
  } catch (const InputError& error) {
    fault = error.what();
  }
  if (team.least(fault ? 0 : 1) == 1) return;
  throw InputError(fault.value_or(path.string() + ": is damaged in the rows of another process"));
}

}  // namespace wavemap::detail
