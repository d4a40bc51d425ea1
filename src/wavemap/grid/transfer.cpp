#include "wavemap/grid/transfer.hpp"

#include <algorithm>
#include <array>

#include "wavemap/grid/detail/vectorise.hpp"

namespace wavemap {
namespace {

constexpr int most_read = 2 * longest_reach + 2;

// Lagrange's weights for the nodes from `first` on, which may be ghost nodes.
struct Weights {
  int first = 0;
  std::array<double, most_read> of{};
};

struct Interpolation {
  Range read;     // the nodes, and the ghost nodes behind a mirror or a periodic edge
  int count = 0;  // the nodes that a polynomial passes through
  std::vector<Weights> at;
};

Interpolation interpolation(const Axis& from, const Axis& to) {
  const std::vector<double>& x = from.x();
  const int wanted = std::max(from.order(), to.order()) + 2;
  const Extent& extent = from.extent();
  const bool quarter = extent.domain == Domain::quarter,
             wraps = extent.boundary == Boundary::periodic;
  const int last = from.points() - 1, ghosts = std::min(wanted / 2, last);
  const Range read{quarter || wraps ? -ghosts : 0, from.points() + (wraps ? ghosts : 0)};
  const int count = std::min(wanted, read.size());
  const auto node = [&](int i) {
    const double image = x[from.image(i).node];
    if (i < 0) return quarter ? -image : image - 2 * extent.size;
    return i <= last ? image : 2 * extent.size + (quarter ? -image : image);
  };
  Interpolation all{read, count, {}};
  for (const double at : to.x()) {
    const auto after = static_cast<int>(std::ranges::upper_bound(x, at) - x.begin());
    Weights& weights =
        all.at.emplace_back(Weights{std::clamp(after - count / 2, read.begin, read.end - count)});
    for (int k = 0; k < count; ++k) {
      weights.of[k] = 1;
      for (int m = 0; m < count; ++m) {
        const double other = node(weights.first + m);
        if (m != k) weights.of[k] *= (at - other) / (node(weights.first + k) - other);
      }
    }
  }
  return all;
}

// Along a row each node has weights of its own, so a vector holds one column of several lines.
constexpr int lines_at_once = 8;
using Column = std::array<double, lines_at_once>;

// Interpolates the lines `lines` of the rows from `j` on, three lines to a row.
WAVEMAP_VECTORISED void along_rows(const Interpolation& along, const Grid& from, const Field& field,
                                   int j, Range lines, Field& result, Column* columns) {
  const Row<const double> old = field.row(j);
  const Row<double> fresh = result.row(j);
  const std::array parity{from.x_parity().u, from.x_parity().v, from.x_parity().w};
  const int points = from.points();
  for (int line = lines.begin; line < lines.end; ++line) {
    const double* values = old.u + line * old.pitch;
    for (const Range ghosts : {Range{along.read.begin, 0}, Range{points, along.read.end}}) {
      for (int i = ghosts.begin; i < ghosts.end; ++i) {
        const auto [node, flipped] = from.axis().image(i);
        columns[i][line - lines.begin] = (flipped ? parity[line % 3] : 1) * values[node];
      }
    }
    for (int i = 0; i < points; ++i) columns[i][line - lines.begin] = values[i];
  }
  double* node = fresh.u + lines.begin * fresh.pitch;
  for (const Weights& weights : along.at) {
    Column sum{};
    for (int k = 0; k < along.count; ++k) {
      detail::for_each_node({0, lines_at_once}, [&](int line) {
        sum[line] += weights.of[k] * columns[weights.first + k][line];
      });
    }
    for (int line = 0; line < lines.size(); ++line) node[line * fresh.pitch] = sum[line];
    ++node;
  }
}

// Adds the weighted rows to `result`, which holds zeros.
WAVEMAP_VECTORISED void across_rows(const Weights& weights, int count, const Axis& from,
                                    const Field& field, Row<double> result) {
  for (int k = 0; k < count; ++k) {
    const auto [j, flipped] = from.image(weights.first + k);
    const Vec3 factors = weights.of[k] * (flipped ? Grid::y_parity() : Vec3{1, 1, 1});
    const Row<const double> row = field.row(j);
    detail::for_each_node(field.columns(),
                          [=](int i) { result.set(i, result[i] + reflect(factors, row[i])); });
  }
}

}  // namespace

Field transfer(const Grid& from, const Field& field, const Grid& to) {
  const Interpolation along = interpolation(from.axis(), to.axis()),
                      across = interpolation(from.y_axis(), to.y_axis());
  Field halfway(to.columns(), from.columns());  // the new columns on all the old rows
  std::vector columns(from.threads(), std::vector<Column>(along.read.size()));
  from.for_each_thread([&](int thread) {
    const Range rows = from.rows().part(thread, from.threads());
    for (int line = 0, lines = 3 * rows.size(); line < lines; line += lines_at_once) {
      along_rows(along, from, field, rows.begin, {line, std::min(line + lines_at_once, lines)},
                 halfway, &columns[thread][-along.read.begin]);
    }
  });
  for (int rank = 0; rank < from.team().size(); ++rank) {
    from.team().broadcast(rank, std::as_writable_bytes(halfway.memory(from.rows_of(rank))));
  }
  Field moved(to);
  to.for_each_row([&](int j) {
    across_rows(across.at[j], across.count, from.y_axis(), halfway, moved.row(j));
  });
  return moved;
}

}  // namespace wavemap
