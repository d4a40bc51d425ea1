// The innermost loop of the tuned constrained methods: one Laplacian, the end of one stage and the
// start of the next, along a piece of one or two rows. What it does at each node is in node/.
#pragma once

#include <array>
#include <cstddef>
#include <limits>

#include "wavemap/model/targets.hpp"
#include "wavemap/node/lanes.hpp"

namespace wavemap::detail {

// Two rows share most of their neighbours, so the kernel takes them together.
constexpr int kernel_rows = 2;

// Rows are given by their u at column 0, which is aligned, and v and w follow at the `pitch`. In
// each table, entry k is row j + k.
struct KernelRows {
  const Grid* grid = nullptr;
  int j = 0;
  int count = 1;  // at most kernel_rows
  std::ptrdiff_t pitch = 0;
  const double* const* q = nullptr;  // with as many more rows as the stencil reaches
  double* const* p = nullptr;        // updated in place
  double* const* q_next = nullptr;   // after the drift
  Range nodes;                       // the columns to update, in whole multiples of kernel_lanes
  Range valid;                       // those of them whose neighbours are up to date
  // The last kick of the stage that ends here, and the rest of the one that starts. Zeros stand for
  // no stage.
  Stage stage;
  // The force of the equation's terms, if it has any: on row j, and three pitches further on the
  // next.
  const double* terms = nullptr;

  // The same for `rows` rows from j + k on.
  KernelRows part(int k, int rows) const {
    KernelRows rest = *this;
    rest.j += k;
    rest.count = rows;
    rest.q += k;
    rest.p += k;
    rest.q_next += k;
    if (terms != nullptr) rest.terms += 3 * pitch * k;
    return rest;
  }
};

// The first columns at which the stage that ends, or the one that starts, has failed.
struct RowFailure {
  static constexpr int none = std::numeric_limits<int>::max();
  int closing = none;
  int opening = none;
};

using RowFailures = std::array<RowFailure, kernel_rows>;
using SweepKernel = RowFailures (*)(const KernelRows& rows);

// How a drift stays on the target.
enum class Drift {
  root,       // Rattle's multiplier, in closed form
  iteration,  // the same by Newton's method, with the very bits of Rattle<Iterated<>>
  geodesic,   // it follows the target's geodesics
};

// The kernel for this processor.
SweepKernel sweep_kernel(const Grid& grid, Target target, Drift drift);

}  // namespace wavemap::detail
