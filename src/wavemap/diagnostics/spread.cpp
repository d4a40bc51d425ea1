#include "wavemap/diagnostics/spread.hpp"

#include <algorithm>
#include <cmath>
#include <functional>
#include <numeric>
#include <tuple>

#include "wavemap/diagnostics/detail/distance.hpp"
#include "wavemap/diagnostics/detail/thresholds.hpp"
#include "wavemap/grid/detail/search_1d.hpp"
#include "wavemap/grid/detail/vectorise.hpp"
#include "wavemap/grid/stencil.hpp"

namespace wavemap {
namespace {

// Twice the energy at each node of a row.
template <class S>
WAVEMAP_VECTORISED void energy_of_row(const Grid& grid, const State& state, int j, double* energy) {
  const Stencil q(grid, state.q, j);
  const Row<const double> p = state.p.row(j);
  const double *weights = grid.axis().weights().data(), across = grid.y_axis().weights()[j];
  for (int i = 0; i < grid.points(); ++i)
    energy[i] = across * weights[i] * (S::product(p[i], p[i]) + q.gradient2_on<S>(i));
}

// A node's energy is spread over its cell, so that the sum changes smoothly with the radius.
WAVEMAP_VECTORISED double energy_within(Range columns, const double* energy, const double* offset,
                                        const double* width, double dy, double high,
                                        double radius) {
  return detail::sum_over(columns, [=](int i) {
    const double dx = offset[i], wide = width[i], r = std::sqrt(dx * dx + dy * dy);
    const double part =
        0.5 + (radius - r) * r / (std::abs(dx) * wide + std::abs(dy) * high + 1e-300);
    return energy[i] * (part < 0 ? 0 : part > 1 ? 1 : part);
  });
}

// The centre of the energies at the nodes of an axis. A circle has none until it is cut open, which
// is done as far from them as can be.
double centre_along(const Axis& axis, const std::vector<double>& energy) {
  const std::vector<double>& x = axis.x();
  const detail::Distance distance(axis.extent());
  double cut = -axis.extent().size, least = FateTracker::never;
  for (std::size_t k = 1; k < x.size() && detail::wraps(axis.extent()); ++k) {
    const double middle = (x[k - 1] + x[k]) / 2;
    double nearness = 0;
    for (std::size_t i = 0; i < x.size(); ++i)
      nearness += energy[i] / std::pow(distance.along(x[i] - middle), 2);
    if (nearness < least) std::tie(least, cut) = std::pair(nearness, middle);
  }
  double moment = 0;
  for (std::size_t i = 0; i < x.size(); ++i)
    moment += energy[i] * (x[i] < cut ? x[i] + 2 * axis.extent().size : x[i]);
  return distance.along(moment / std::accumulate(energy.begin(), energy.end(), 0.0));
}

// The sums down the columns, in an order that does not depend on how the rows are shared out.
std::vector<double> column_sums(const Grid& grid, const std::vector<double>& own_rows) {
  const std::size_t n = grid.points();
  std::vector<double> sums(n, 0.0);
  for (int rank = 0; rank < grid.team().size(); ++rank) {
    for (std::size_t row = 0; row < own_rows.size() && rank == grid.team().rank(); row += n) {
      for (std::size_t i = 0; i < n; ++i) sums[i] += own_rows[row + i];
    }
    grid.team().broadcast(rank, std::as_writable_bytes(std::span(sums)));
  }
  return sums;
}

}  // namespace

double arrival_time(std::span<const double> r, std::span<const double> within) {
  const double level = detail::threshold::arrived_energy * within.back();
  const std::size_t k = std::ranges::lower_bound(within, level) - within.begin();
  if (k == 0) return r[0];
  return std::lerp(r[k - 1], r[k], (level - within[k - 1]) / (within[k] - within[k - 1]));
}

EnergyDisc energy_disc(const Grid& grid, const State& state) {
  const int n = grid.points();
  std::vector<double> energy(static_cast<std::size_t>(n) * grid.rows().size()), rows(n);
  const auto row = [&](int j) {
    return &energy[static_cast<std::size_t>(j - grid.rows().begin) * n];
  };
  const auto total = [&](auto of_row) {
    grid.for_each_row([&](int j) { rows[j] = of_row(j); });
    grid.share_rows(rows);
    return std::accumulate(rows.begin(), rows.end(), 0.0);
  };
  const auto sum_of = [&](int j) { return std::accumulate(row(j), row(j) + n, 0.0); };
  const double whole = total([&](int j) {
    on_target(state.target, [&]<class S>(S) { energy_of_row<S>(grid, state, j, row(j)); });
    return sum_of(j);
  });
  EnergyDisc disc;
  if (!(whole > 0)) return disc;
  const Extent& extent = grid.axis().extent();
  if (extent.domain == Domain::full) {
    disc.x = centre_along(grid.axis(), column_sums(grid, energy));
    disc.y = centre_along(grid.y_axis(), rows);
  }
  const detail::Distance distance(extent);
  std::vector<double> offset(n), width(n);
  for (int i = 0; i < n; ++i) {
    offset[i] = distance.along(grid.axis().x()[i] - disc.x);
    width[i] = grid.axis().spacing(i);
  }
  const auto excess = [&](double log_radius) {
    const double outside =
        whole - total([&](int j) {
          return energy_within(grid.columns(), row(j), offset.data(), width.data(),
                               distance.along(grid.y_axis().x()[j] - disc.y),
                               grid.y_axis().spacing(j), std::exp(log_radius));
        });
    return std::sqrt(1 - detail::threshold::arrived_energy) -
           std::sqrt(std::max(outside, 0.0) / whole);
  };
  disc.radius = std::exp(
      detail::root_between(excess, std::log(grid.axis().finest() / 2), std::log(3 * extent.size)));
  return disc;
}

bool fits_a_torus(const InitialData& data, double size) {
  // Whether the data one period away, to either side, are those at the place that `home` gives.
  const auto go_on_as = [&](bool along_x, double tolerance, auto home) {
    constexpr int nodes = 24;
    for (int n = 0; n < nodes * nodes; ++n) {
      const int column = n % nodes, row = n / nodes;
      const double a = size * ((2 * column + 0.7) / nodes - 1),
                   b = size * ((2 * row + 0.9) / nodes - 1);
      const auto at = [&](double along) { return along_x ? data(along, b) : data(b, along); };
      const Point here = at(home(a)), there = at(a - std::copysign(2 * size, a));
      if (!(norm2(there.q - here.q) <= tolerance * norm2(here.q) &&
            norm2(there.p - here.p) <= tolerance * (norm2(here.p) + 1 / (size * size))))
        return false;
    }
    return true;
  };
  const auto repeat = [&](bool along_x) { return go_on_as(along_x, 1e-12, std::identity()); };
  const auto die_away = [&](bool along_x) {
    return go_on_as(along_x, 1e-4, [&](double a) { return std::copysign(size, a); });
  };
  return repeat(true) ? repeat(false) || die_away(false) : repeat(false) && die_away(true);
}

bool touches_boundary(const Grid& grid, const State& state, double energy) {
  const Axis& axis = grid.axis();
  const int last = grid.points() - 1;
  const bool full = axis.extent().domain == Domain::full;
  const double h = axis.spacing(last), size = axis.extent().size;
  // The energy that this density would have in a square of the domain's size, against the data's.
  const auto matters = [&](int i, int j, int inner_i, int inner_j) {
    const double slope2 = norm2(state.q(i, j) - state.q(inner_i, inner_j)) / (h * h);
    return (norm2(state.p(i, j)) + slope2) * size * size > 1e-4 * energy;
  };
  bool touches = false;
  for (int j = grid.rows().begin; j < grid.rows().end; ++j) {
    touches = touches || matters(last, j, last - 1, j) || (full && matters(0, j, 1, j));
    // The row next to this one may belong to another process, so only the velocity counts here.
    for (int i = 0; i <= last && (j == last || (full && j == 0)); ++i) {
      touches = touches || matters(i, j, i, j);
    }
  }
  return grid.team().least(touches ? 0 : 1) == 0;
}

}  // namespace wavemap
