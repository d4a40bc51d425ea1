#include "wavemap/steppers/stepper.hpp"

namespace wavemap {

void record_axis(const Grid& grid, const Field& q, std::span<AxisLine> trace, int step) {
  const int j = grid.axis().origin();
  if (trace.empty() || !grid.rows().contains(j)) return;
  for (int i = 0; i < grid.points(); ++i) trace[step].along[i] = q(i, j);
  for (int k = -2; k <= 2; ++k) trace[step].across[2 + k] = q(j, j + k);
}

}  // namespace wavemap
