// One thread's share of a pass of a tuned constrained method.
//
// A sweep applies the kernel to every node: it takes one Laplacian, closes a stage and opens the
// next. The Laplacian reaches r nodes, so a band of rows with a halo of n r nodes can take n sweeps
// without its neighbours, at the price of redoing a little of their work. Within the band each
// sweep follows closely behind the one before, while the rows are still in the cache. The velocity
// is updated where it is. The map goes back and forth between the state and a ring of a few rows.
#pragma once

#include <array>
#include <span>
#include <vector>

#include "wavemap/steppers/detail/passes.hpp"
#include "wavemap/steppers/detail/sweep_kernel.hpp"
#include "wavemap/steppers/stepper.hpp"

namespace wavemap::detail {

constexpr int most_halo = Axis::margin - kernel_lanes;
constexpr int most_sweeps = most_halo / 2;

// The energy that friction takes from one row, as each sweep of a pass closes and opens.
using Losses = std::array<double, 2 * most_sweeps>;

// Several sweeps, which are taken in one pass over memory. Their number is even, which brings the
// map back into the state, unless the last opens no stage.
struct Pass {
  // Sweep k closes stages[k] and opens stages[k + 1]. These are in units of time, and zeros stand
  // for no stage.
  std::array<Stage, most_sweeps + 1> stages{};
  int sweeps = 0;
  int sweeps_before = 0;  // in this call
  int stages_per_step = 1;
  double dt = 0;
  const Equation* equation = nullptr;
  SweepKernel kernel = nullptr;
  std::span<AxisLine> trace;
  std::span<Losses> losses;      // one for each row of the grid, or none if there is no friction
  FirstNode* failure = nullptr;  // it counts the opening and the closing of a stage apart
};

// A thread's rows, and its own copy of those around them.
class Band {
 public:
  // No pass will have more than `sweeps`.
  Band(const Grid& grid, int sweeps);
  Band(Band&&) = default;  // but no copy, whose table would point into the original

  // Makes the band these rows of a state, which the next pass advances.
  void attach(State& state, Range rows);
  // Every band must do this before any advances. If other processes hold some of the rows, the
  // state's ghost rows must be filled.
  void copy_halo(const State& state, const Pass& pass);
  void advance(const Pass& pass);

 private:
  // The rows within `depth` of the band that it must update itself.
  Range widened(int depth) const;
  double*& row_of(int field, int j) { return table_[field][j - rows_.begin + most_halo]; }
  void fill_sides(const Pass& pass, int j);
  void mirror_sides(double* row, Range columns) const;
  void update(const Pass& pass, int sweep, Range columns, Range rows);
  void run_kernel(const Pass& pass, int sweep, KernelRows rows);
  void run_with_friction(const Pass& pass, int sweep, KernelRows row);
  void record(const KernelRows& row, AxisLine& line) const;

  const Grid& grid_;
  Range rows_;
  // Where ghost nodes are mirror images of the band's own, they are copied and need no halo.
  bool mirror_below_ = false, mirror_above_ = false, mirror_sides_;
  int tile_rows_, halo_;
  Field spare_;  // the ring, and then room for the halo rows of q and p on both sides
  Field terms_;  // the force of the equation's terms on the rows that the kernel takes next
  std::ptrdiff_t pitch_ = 0;
  std::array<std::vector<double*>, 3> table_;  // where each row of each field is
  std::vector<int> boundary_columns_;  // and the ghost columns that repeat them, in rising order
};

}  // namespace wavemap::detail
