// The Probe: interpolation at a point, and along a circle.

#include <algorithm>
#include <array>
#include <cmath>
#include <numbers>
#include <numeric>

#include "wavemap/diagnostics/detail/distance.hpp"
#include "wavemap/diagnostics/detail/finder.hpp"
#include "wavemap/grid/stencil.hpp"

namespace wavemap::detail {
namespace {

// The place on the axis whose value `at` repeats, and whether odd components change sign.
std::pair<double, bool> folded(const Extent& extent, double at) {
  const bool quarter = extent.domain == Domain::quarter;
  at = Distance(extent).along(at);
  while (std::abs(at) > extent.size) at = std::copysign(2 * extent.size, at) - at;
  return {quarter ? std::abs(at) : at, quarter && at < 0};
}

// Lagrange's weights for the nodes around a place: two more than the order of the differences.
struct Around {
  Around(const Axis& axis, double at) : count(axis.order() + 2) {
    const std::vector<double>& x = axis.x();
    const int last = axis.points() - 1;
    const auto below = axis.is_uniform() ? static_cast<long>((at - x[0]) / (x[1] - x[0]))
                                         : std::ranges::upper_bound(x, at) - x.begin() - 1;
    cell = static_cast<int>(std::clamp(below, 0L, last - 1L));
    first = cell + 1 - count / 2;
    std::array<double, 10> offset{};  // of each node, in units of the cell
    const double unit = 1 / (x[cell + 1] - x[cell]);
    const auto gap = [&](int i) {  // from node i to the next, ghost nodes too
      if (axis.is_uniform()) return 1.0;
      return unit * std::abs(i >= 0 && i < last ? x[i + 1] - x[i]
                             : wraps(axis.extent())
                                 ? x[(i + 4 * last) % last + 1] - x[(i + 4 * last) % last]
                                 : x[axis.image(i + 1).node] - x[axis.image(i).node]);
    };
    const int own = cell - first;
    offset[own] = (x[cell] - at) * unit;
    for (int k = own + 1; k < count; ++k) offset[k] = offset[k - 1] + gap(first + k - 1);
    for (int k = own - 1; k >= 0; --k) offset[k] = offset[k + 1] - gap(first + k);
    if (count == 6) {
      weigh<6>(offset);
    } else {
      weigh<10>(offset);
    }
  }

  // This is most of the cost of a circle. With a fixed count the loops unroll.
  template <int nodes>
  void weigh(const std::array<double, 10>& offset) {
#pragma GCC unroll 10
    for (int k = 0; k < nodes; ++k) {
      double above = 1, below = 1;
#pragma GCC unroll 10
      for (int m = 0; m < nodes; ++m) {
        above *= m == k ? 1 : offset[m];
        below *= m == k ? 1 : offset[m] - offset[k];
      }
      weight[k] = above / below;
    }
  }

  int count, cell, first;
  std::array<double, 10> weight{};
};

}  // namespace

Probe::Probe(const Grid& grid)
    : grid_(grid),
      values_(most_points),
      shares_(static_cast<std::size_t>(most_points) * grid.team().size()),
      owners_(most_points),
      ranks_(grid.team().size() + 1) {
  std::iota(ranks_.begin(), ranks_.end(), 0);
}

void Probe::use(const Field& q, Target target) {
  q_ = &q;
  target_ = target;
}

Jet Probe::jet(double x, double y) const {
  const Extent& extent = grid_.axis().extent();
  const Around along(grid_.axis(), folded(extent, x).first),
      across(grid_.y_axis(), folded(extent, y).first);
  Jet jet;
  for (int m = 0; m < across.count && grid_.rows().contains(across.cell); ++m) {
    const Stencil q(grid_, *q_, across.first + m);
    for (int k = 0; k < along.count; ++k) {
      const double weight = along.weight[k] * across.weight[m];
      if (weight == 0) continue;
      const int i = along.first + k;
      jet.value = jet.value + weight * q.value(i);
      jet.dx = jet.dx + weight * q.dx(i);
      jet.dy = jet.dy + weight * q.dy(i);
      jet.steepness2 -=
          weight * product(target_, nearest_point(target_, q.value(i)), q.laplacian(i)) / 2;
    }
  }
  grid_.team().broadcast(grid_.owner(across.cell), std::as_writable_bytes(std::span(&jet, 1)));
  jet.value = nearest_point(target_, jet.value);
  return jet;
}

template <class Read>
std::span<const Vec3> Probe::read_circle(double x, double y, double radius, int points, Read read) {
  const Extent& extent = grid_.axis().extent();
  Team& team = grid_.team();
  for (int n = 0; n < points; ++n) {
    const double sigma = 2 * std::numbers::pi * n / points;
    const auto [at_x, flip_x] = folded(extent, x + radius * std::cos(sigma));
    const auto [at_y, flip_y] = folded(extent, y + radius * std::sin(sigma));
    const Around across(grid_.y_axis(), at_y);
    owners_[n] = grid_.owner(across.cell);
    if (owners_[n] != team.rank()) continue;
    Vec3 value = read(Around(grid_.axis(), at_x), across);
    if (flip_x) value = reflect(grid_.x_parity(), value);
    if (flip_y) value = reflect(Grid::y_parity(), value);
    shares_[team.rank() * points + n] = value;
  }
  team.complete(std::as_writable_bytes(std::span(shares_).first(points * team.size())), ranks_);
  for (int n = 0; n < points; ++n) values_[n] = shares_[owners_[n] * points + n];
  return std::span(values_).first(points);
}

std::span<const Vec3> Probe::circle(double x, double y, double radius, int points) {
  return read_circle(x, y, radius, points, [&](const Around& along, const Around& across) {
    Vec3 sum;
    for (int m = 0; m < across.count; ++m) {
      const Row<const double> row = q_->row(across.first + m);
      Vec3 line;
      for (int k = 0; k < along.count; ++k) line = line + along.weight[k] * row[along.first + k];
      sum = sum + across.weight[m] * line;
    }
    return nearest_point(target_, sum);
  });
}

std::span<const Vec3> Probe::rough_circle(const Field& field, double x, double y, double radius,
                                          int points) {
  return read_circle(x, y, radius, points, [&](const Around& along, const Around& across) {
    return field(along.cell, across.cell);
  });
}

}  // namespace wavemap::detail
