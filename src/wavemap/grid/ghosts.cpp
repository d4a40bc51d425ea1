#include "wavemap/grid/ghosts.hpp"

#include <algorithm>

namespace wavemap {
namespace {

template <class Visit>
void for_each_ghost(Range inside, int depth, Visit visit) {
  for (int layer = 0; layer < depth; ++layer) {
    visit(inside.begin - 1 - layer);
    visit(inside.end + layer);
  }
}

// Every process walks through everyone's ghost rows in the same order, so sends meet receives
// however thin the slabs are.
void fetch_ghost_rows(const Grid& grid, Field& field, int depth) {
  Team& team = grid.team();
  const int me = team.rank();
  for (int rank = 0; rank < team.size(); ++rank) {
    for_each_ghost(grid.rows_of(rank), depth, [&](int j) {
      const int source = grid.axis().image(j).node;
      const int owner = grid.owner(source);
      if (owner == me && rank == me) {
        std::ranges::copy(field.memory({source, source + 1}), field.memory({j, j + 1}).begin());
      } else if (owner == me) {
        team.send(rank, field.memory({source, source + 1}));
      } else if (rank == me) {
        team.receive(owner, field.memory({j, j + 1}));
      }
    });
  }
  team.wait();
}

}  // namespace

void fill_row_ghosts(const Grid& grid, Row<double> row, int depth) {
  const Vec3 parity = grid.x_parity();
  for_each_ghost(grid.columns(), depth, [&](int i) {
    const auto [node, flipped] = grid.axis().image(i);
    row.set(i, flipped ? reflect(parity, row[node]) : row[node]);
  });
}

void fill_ghosts(const Grid& grid, Field& field, int depth) {
  const Axis& axis = grid.axis();
  grid.for_each_row([&](int j) { fill_row_ghosts(grid, field.row(j), depth); });
  fetch_ghost_rows(grid, field, depth);
  const Range columns = grid.columns().widened(depth);
  for_each_ghost(grid.rows(), depth, [&](int j) {
    if (!axis.image(j).flipped) return;
    const Row<double> row = field.row(j);
    for (int i = columns.begin; i < columns.end; ++i) row.set(i, reflect(Grid::y_parity(), row[i]));
  });
}

}  // namespace wavemap
