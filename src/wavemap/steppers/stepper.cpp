#include "wavemap/steppers/stepper.hpp"

namespace wavemap {

void record_axis(const Grid& grid, const Field& q, std::span<AxisLine> trace, int step) {
  const int j = grid.axis().origin();
  if (trace.empty() || !grid.rows().contains(j)) return;
  for (int i = 0; i < grid.points(); ++i) trace[step][i] = q(i, j);
}

}  // namespace wavemap
