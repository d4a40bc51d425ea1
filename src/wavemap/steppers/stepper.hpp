/// \file
/// What every time stepper offers, and how it fails.
#pragma once

#include <array>
#include <span>
#include <string>
#include <vector>

#include "wavemap/errors.hpp"
#include "wavemap/grid/detail/first_node.hpp"
#include "wavemap/grid/grid.hpp"
#include "wavemap/model/state.hpp"
#include "wavemap/steppers/memory.hpp"

namespace wavemap {

/// The map along the \f$x\f$ axis at one instant, and across it at the origin.
struct AxisLine {
  /// Zeros for an axis of `points` nodes.
  explicit AxisLine(int points) : along(points) {}

  std::vector<Vec3> along;       ///< one value for each column
  std::array<Vec3, 5> across{};  ///< the origin's column, from two rows below to two above
  std::array<Vec3, 4> beyond{};  ///< at order 8, its rows -4, -3, 3 and 4

  /// The value `k` rows above the origin.
  Vec3& above(int k) { return k < -2 ? beyond[k + 4] : k > 2 ? beyond[k - 1] : across[k + 2]; }
  /// The same, to read.
  Vec3 above(int k) const { return k < -2 ? beyond[k + 4] : k > 2 ? beyond[k - 1] : across[k + 2]; }
};

/// A step could not be taken. The state is then of no use.
class Breakdown : public RunError {
 public:
  /// `steps_done` steps of the call had been completed before the one that failed.
  Breakdown(const std::string& message, int steps_done)
      : RunError(message), steps_done_(steps_done) {}

  /// The number of good steps in the call that failed.
  int steps_done() const { return steps_done_; }

 private:
  int steps_done_;
};

/// A method of time integration on one grid, which must outlive it.
///
/// Its result does not depend on how the steps are grouped into calls, so sampling never disturbs a
/// run. It carries nothing from step to step but the State, and what it lists in remember().
///
/// It need only move `q` and `p`: a Simulation sees to all that it does not claim below. To write
/// one, start from SimpleStepper.
class Stepper {
 public:
  virtual ~Stepper() = default;

  /// Takes `steps` steps of size `dt`. If `trace` is not empty, it has a line for each step, and
  /// the process that holds the \f$x\f$ axis records the axis after that step.
  /// \throws Breakdown on every process of the team at once.
  void advance(State& state, double dt, int steps, std::span<AxisLine> trace = {}) {
    take_steps(state, dt, steps, trace);
  }

  /// Whether the stepper integrates State::energy_correction itself.
  virtual bool integrates_correction() const { return false; }
  /// Whether it fills the trace itself, and throws a Breakdown once a number is not finite.
  virtual bool watches_steps() const { return false; }
  /// Whether it applies the outgoing boundary itself.
  virtual bool absorbs() const { return false; }
  /// How many Laplacians it has taken, if it counts them.
  virtual long laplacians() const { return 0; }
  /// Whether its force includes State::potential. A method says that in its Abilities instead.
  virtual bool feels_potential() const { return false; }
  /// The surface on which it holds the map, if that is none of the built-in targets.
  virtual std::shared_ptr<const OwnSurface> surface() const { return {}; }
  /// Lists what it carries from one step to the next, as a multistep method does. On each new
  /// adaptive grid a fresh stepper starts without that.
  virtual void remember(Memory& /*memory*/) {}

 private:
  /// Does the work of advance().
  virtual void take_steps(State& state, double dt, int steps, std::span<AxisLine> trace) = 0;
};

/// Copies the \f$x\f$ axis into line `step` of a trace, if there is one and the axis is held here.
/// Grid::reach() layers of ghost nodes must be filled.
void record_axis(const Grid& grid, const Field& q, std::span<AxisLine> trace, int step);

namespace detail {

// Fills the ghost nodes of q, and sets `force` to its Laplacian and the force of the equation's
// terms.
void compute_force(const Grid& grid, const Equation& equation, Field& q, Field& force);

// If any process has noted a `failure`, all throw the same Breakdown, so all must call this. A
// node's rank is its stage, counted from the start of the call, and a step has so many `stages`.
void break_down_at(FirstNode& failure, const Grid& grid, const char* cause, int stages = 1);

constexpr const char* turned_to_nan = "the map left the target and turned to NaN or infinity";

}  // namespace detail
}  // namespace wavemap
