// How steep the map is along each axis. This is all that an adaptive grid knows of the solution.

#include <algorithm>
#include <cmath>

#include "wavemap/evolve/detail/refocus.hpp"
#include "wavemap/grid/detail/vectorise.hpp"
#include "wavemap/model/targets.hpp"

namespace wavemap::detail {
namespace {

// Of the squared rates: the largest of all by column and by row, and that in time by row.
struct Peaks {
  std::vector<double> columns, rows, speeds;
};

double square(Vec3 a, double curvature) { return a.u * a.u + a.v * a.v + curvature * a.w * a.w; }

double larger(double a, double b) { return a > b ? a : b; }

// The square of the fastest rate along row j. Differences of second order are good to 1% on a
// resolved bubble.
auto rate_along(const Grid& grid, const State& state, int j) {
  const Row<const double> q = state.q.row(j), p = state.p.row(j);
  const double* slope = grid.axis().slope();
  const double to_x = differences(grid.reach()).denominator / 2,
               over_dy = 0.5 / grid.y_axis().spacing(j), sign = curvature(state.target);
  return [=](int i) {
    const double over_dx = to_x * slope[i];
    return larger(square(p[i], sign),
                  larger(over_dx * over_dx * square(q[i + 1] - q[i - 1], sign),
                         over_dy * over_dy * square(q.shifted(1)[i] - q.shifted(-1)[i], sign)));
  };
}

// Sets the peaks of row j, and raises those of the `columns` to it.
WAVEMAP_VECTORISED void survey_row(const Grid& grid, const State& state, int j, double* columns,
                                   Peaks& peaks) {
  const auto rate = rate_along(grid, state, j);
  peaks.rows[j] = max_over(grid.columns(), 0, [=](int i) {
    const double here = rate(i);
    columns[i] = larger(here, columns[i]);
    return here;
  });
  const Row<const double> p = state.p.row(j);
  const double sign = curvature(state.target);
  peaks.speeds[j] = max_over(grid.columns(), 0, [=](int i) { return square(p[i], sign); });
}

Peaks peaks_of(const Grid& grid, const State& state) {
  const std::vector<double> zeros(grid.points(), 0.0);
  const auto raise = [](std::vector<double>& peaks, const std::vector<double>& others) {
    std::ranges::transform(peaks, others, peaks.begin(), std::ranges::max);
  };
  Peaks peaks{zeros, zeros, zeros};
  std::vector of_thread(grid.threads(), zeros);
  grid.for_each_thread([&](int thread) {
    const Range band = grid.rows().part(thread, grid.threads());
    for (int j = band.begin; j < band.end; ++j)
      survey_row(grid, state, j, of_thread[thread].data(), peaks);
  });
  grid.share_rows(peaks.rows);
  grid.share_rows(peaks.speeds);
  for (int thread = 1; thread < grid.threads(); ++thread) raise(of_thread[0], of_thread[thread]);
  for (int rank = 0; rank < grid.team().size(); ++rank) {
    std::vector<double> of_rank = of_thread[0];
    grid.team().broadcast(rank, std::as_writable_bytes(std::span(of_rank)));
    raise(peaks.columns, of_rank);
  }
  return peaks;
}

Skyline skyline_of(const Axis& axis, const std::vector<double>& peaks) {
  Skyline line;
  for (int i = axis.extent().domain == Domain::quarter ? 1 - axis.points() : 0; i < axis.points();
       ++i) {
    line.x.push_back(i < 0 ? -axis.x()[-i] : axis.x()[i]);
    line.steepness.push_back(std::sqrt(peaks[std::abs(i)]) / 2);
  }
  std::vector<double>& height = line.steepness;
  const auto are_opposite = [](double a, double b) { return a == -b; };
  const auto are_alike = [&](double a, double b) {
    return std::abs(a - b) <= 1e-6 * (a + b + 1 / axis.extent().size);
  };
  line.is_mirrored = std::equal(line.x.begin(), line.x.end(), line.x.rbegin(), are_opposite) &&
                     std::equal(height.begin(), height.end(), height.rbegin(), are_alike);
  if (line.is_mirrored) std::copy_n(height.rbegin(), height.size() / 2, height.begin());
  return line;
}

Survey survey_from(const Grid& grid, const Peaks& peaks) {
  return {{skyline_of(grid.axis(), peaks.columns), skyline_of(grid.y_axis(), peaks.rows)},
          std::sqrt(std::ranges::max(peaks.speeds))};
}

// The nodes within `reach` of node i.
Range nodes_near(const Axis& axis, int i, double reach) {
  const std::vector<double>& x = axis.x();
  return {static_cast<int>(std::ranges::lower_bound(x, x[i] - reach) - x.begin()),
          static_cast<int>(std::ranges::upper_bound(x, x[i] + reach) - x.begin())};
}

}  // namespace

Survey survey(const Grid& grid, const State& state) {
  return survey_from(grid, peaks_of(grid, state));
}

Survey survey_of_data(const Grid& grid, const State& state) {
  const int n = grid.points();
  const double size = grid.axis().extent().size;
  std::vector<float> table(static_cast<std::size_t>(n) * n);
  const auto at = [&](int i, int j) -> float& {
    return table[static_cast<std::size_t>(j) * n + i];
  };
  grid.for_each_row([&](int j) {
    const auto rate = rate_along(grid, state, j);
    for (int i = 0; i < n; ++i) at(i, j) = static_cast<float>(rate(i) * size * size);
  });
  grid.share_rows(table);

  // Along a front the rate stays up. Around a bubble it falls on every side, like 1/r².
  const auto is_narrow_peak = [&](int i, int j, double spacing) {
    constexpr float round_off = 1e-20F, fall = 20;
    if (!(at(i, j) > round_off) || at(std::max(i - 1, 0), j) > at(i, j) ||
        at(i, std::max(j - 1, 0)) > at(i, j))
      return false;
    const auto box = [&](double cells) {
      return std::pair(nodes_near(grid.axis(), i, cells * spacing),
                       nodes_near(grid.y_axis(), j, cells * spacing));
    };
    const auto [columns, rows] = box(6);
    const auto [inner_columns, inner_rows] = box(4);
    for (int row = rows.begin; row < rows.end; ++row) {
      for (int column = columns.begin; column < columns.end; ++column) {
        const bool is_inner = inner_columns.contains(column) && inner_rows.contains(row);
        if (at(column, row) * (is_inner ? 1 : fall) > at(i, j)) return false;
      }
    }
    return true;
  };
  Peaks peaks = peaks_of(grid, state);
  for (int j = 0; j < n; ++j) {
    for (int i = 0; i < n; ++i) {
      const double spacing = std::max(grid.axis().spacing(i), grid.y_axis().spacing(j));
      if (!is_narrow_peak(i, j, spacing)) continue;
      for (double* peak : {&peaks.columns[i], &peaks.rows[j]})
        *peak = std::max(*peak, 4 / (spacing * spacing));
    }
  }
  return survey_from(grid, peaks);
}

}  // namespace wavemap::detail
