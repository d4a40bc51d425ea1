#include "wavemap/steppers/simple_stepper.hpp"

#include <numeric>

#include "wavemap/grid/detail/vectorise.hpp"
#include "wavemap/grid/ghosts.hpp"

namespace wavemap {
namespace {

WAVEMAP_VECTORISED double sum_of_squares(Row<const double> q, Row<const double> p, Range nodes) {
  return detail::sum_over(nodes, [=](int i) { return norm2(q[i]) + norm2(p[i]); });
}

}  // namespace

void SimpleStepper::laplacian(Field& field, Field& result) {
  detail::compute_force(grid_, Equation{}, field, result);
  ++laplacians_;
}

void SimpleStepper::force(Field& q, Field& result) {
  detail::compute_force(grid_, equation_, q, result);
  ++laplacians_;
}

void SimpleStepper::take_steps(State& state, double dt, int steps, std::span<AxisLine> trace) {
  equation_ = state.equation();
  fill_ghosts(grid_, state.q);
  for (int done = 0; done < steps; ++done) {
    try {
      step(state, dt);
      check_finite(state);
    } catch (const Breakdown& breakdown) {
      throw Breakdown(breakdown.what(), done);
    }
    fill_ghosts(grid_, state.q);
    record_axis(grid_, state.q, trace, done);
  }
}

void SimpleStepper::check_finite(const State& state) {
  grid_.for_each_row(
      [&](int j) { rows_[j] = sum_of_squares(state.q.row(j), state.p.row(j), grid_.columns()); });
  grid_.share_rows(rows_);
  if (std::isfinite(std::accumulate(rows_.begin(), rows_.end(), state.energy_correction))) return;

  // The sum is the cheap test. Now find the nodes that have run furthest.
  detail::FirstNode failure;
  for (const double bound : {1e300, 1e100, 1e30, 1e10, 1e3, -1.0}) {
    for_each_node([&](int i, int j) {
      if (!(norm2(state.q(i, j)) + norm2(state.p(i, j)) <= bound)) failure.note(grid_, 0, i, j);
    });
    detail::break_down_at(failure, grid_, detail::turned_to_nan);
  }
}

}  // namespace wavemap
