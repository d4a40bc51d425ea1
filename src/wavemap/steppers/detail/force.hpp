// The stencil loops of the plain steppers, compiled once for each vector width.
#pragma once

#include "wavemap/model/state.hpp"

namespace wavemap::detail {

// Sets row j of `force` to the Laplacian of q.
void compute_force(const Grid& grid, const Field& q, Field& force, int j);

// Sets the columns `nodes` of row j of `rate` to the time derivative of free evolution, and returns
// the sum of λψ over them, with the weights given.
double compute_free_rate(const Grid& grid, const State& state, State& rate, Range nodes, int j,
                         const double* weight);

}  // namespace wavemap::detail
