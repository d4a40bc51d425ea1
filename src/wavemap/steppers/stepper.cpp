#include "wavemap/steppers/stepper.hpp"

#include "wavemap/grid/detail/vectorise.hpp"
#include "wavemap/grid/ghosts.hpp"
#include "wavemap/grid/stencil.hpp"

namespace wavemap {
namespace {

template <int reach>
WAVEMAP_VECTORISED void laplacian_of_row(const Grid& grid, const Field& q, Field& force, int j) {
  const BasicStencil<reach> stencil(grid, q, j);
  const Row<double> result = force.row(j);
  detail::for_each_node(grid.columns(), [=](int i) { result.set(i, stencil.laplacian(i)); });
}

}  // namespace

void record_axis(const Grid& grid, const Field& q, std::span<AxisLine> trace, int step) {
  const int j = grid.axis().origin();
  if (trace.empty() || !grid.rows().contains(j)) return;
  for (int i = 0; i < grid.points(); ++i) trace[step].along[i] = q(i, j);
  for (int k = -grid.reach(); k <= grid.reach(); ++k) trace[step].above(k) = q(j, j + k);
}

void detail::compute_force(const Grid& grid, const Equation& equation, Field& q, Field& force) {
  fill_ghosts(grid, q);
  grid.for_each_row([&](int j) {
    grid.reach() == 2 ? laplacian_of_row<2>(grid, q, force, j)
                      : laplacian_of_row<4>(grid, q, force, j);
    equation.add_force({grid, q, j}, force.row(j));
  });
}

void detail::break_down_at(FirstNode& failure, const Grid& grid, const char* cause, int stages) {
  if (const auto found = failure.take(grid))
    throw Breakdown(std::string(cause) + " at " + found->place, found->rank / stages);
}

}  // namespace wavemap
