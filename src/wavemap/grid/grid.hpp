/// \file
/// The square grid, its symmetry, and the share of it that this process holds.
#pragma once

#include <cmath>
#include <functional>
#include <limits>
#include <numeric>
#include <span>
#include <vector>

#include "wavemap/grid/axis.hpp"
#include "wavemap/grid/detail/crew.hpp"
#include "wavemap/grid/team.hpp"
#include "wavemap/grid/vec3.hpp"

namespace wavemap {

/// The indices from `begin` up to, but without, `end`.
struct Range {
  int begin = 0;  ///< the first
  int end = 0;    ///< one past the last

  /// How many there are.
  int size() const { return end - begin; }
  /// Whether `i` is one of them.
  bool contains(int i) const { return begin <= i && i < end; }
  /// The range with `by` more indices on each side.
  Range widened(int by) const { return {begin - by, end + by}; }
  /// Part `k` of `parts` consecutive parts of nearly equal size.
  Range part(int k, int parts) const {
    const auto cut = [&](long at) { return begin + static_cast<int>(size() * at / parts); };
    return {cut(k), cut(k + 1)};
  }
};

/// Who does the work on a grid.
struct Workers {
  int threads = 0;             ///< threads in this process; 0 takes its share of the cores
  Team* team = &Team::solo();  ///< the processes, each with a slab of rows
};

/// The nodes \f$(x_i, y_j)\f$ of two axes with the same extent, order and number of nodes. Row
/// \f$j\f$ is the line \f$y = y_j\f$.
class Grid {
 public:
  /// A grid for maps of winding number `winding`, which fixes the quarter's parities.
  explicit Grid(Axis axis, int winding = 1, Workers workers = {});

  /// A grid whose axes differ. \throws InputError if their orders or numbers of nodes do.
  Grid(Axis x_axis, Axis y_axis, int winding, Workers workers);

  /// The axis of \f$x\f$, and of \f$y\f$ too unless the grid has followed a bubble off the origin.
  const Axis& axis() const { return axis_; }
  /// The axis of \f$y\f$.
  const Axis& y_axis() const { return y_axis_; }
  /// The number of nodes on a side.
  int points() const { return axis_.points(); }
  /// The neighbours that a stencil reads on each side: half the order.
  int reach() const { return axis_.reach(); }
  /// Whether all spacings of both axes are equal.
  bool is_uniform() const {
    return axis_.is_uniform() && y_axis_.is_uniform() && axis_.finest() == y_axis_.finest();
  }
  /// The winding number \f$k\f$.
  int winding() const { return winding_; }
  /// The number of threads in this process.
  int threads() const { return threads_; }
  /// The processes that share the grid.
  Team& team() const { return *team_; }

  /// The nodes of a row.
  Range columns() const { return {0, points()}; }
  /// The rows that this process holds.
  Range rows() const { return rows_of(team_->rank()); }
  /// The rows that process `rank` holds.
  Range rows_of(int rank) const { return {first_rows_[rank], first_rows_[rank + 1]}; }
  /// The process that holds row `j`.
  int owner(int j) const;

  // [parities]
  /// The signs of \f$(u, v, w)\f$ under \f$x \to -x\f$, which is \f$\sigma \to \pi - \sigma\f$ in
  /// \f$(\cos k\sigma, \sin k\sigma)\f$.
  Vec3 x_parity() const { return winding_ % 2 == 0 ? Vec3{1, -1, 1} : Vec3{-1, 1, 1}; }
  /// The signs under \f$y \to -y\f$, which is \f$\sigma \to -\sigma\f$ for every \f$k\f$.
  static Vec3 y_parity() { return {1, -1, 1}; }
  // [parities]

  /// Calls `task(k)` for each of the threads k, in parallel. It must not throw.
  template <class Task>
  void for_each_thread(const Task& task) const {
    detail::run_tasks(threads_, std::cref(task));  // a reference, so that nothing is allocated
  }

  /// Calls `task(j)` for each row of this process, in parallel. It must not throw.
  template <class Task>
  void for_each_row(const Task& task) const {
    for_each_thread([&](int thread) {
      const Range band = rows().part(thread, threads_);
      for (int j = band.begin; j < band.end; ++j) task(j);
    });
  }

  /// Completes a table with the same number of items for each row of the grid, of which every
  /// process has filled its own rows. Adding it up in order then gives the same bits for any
  /// number of threads and processes.
  template <class Item>
  void share_rows(std::vector<Item>& table) const {
    team_->complete(std::as_writable_bytes(std::span(table)), first_rows_);
  }

  /// The largest of `size(i, j)` over all nodes, or NaN if any is. Every process must call it. Each
  /// node is visited once, in parallel.
  template <class Size>
  double largest(const Size& size) const {
    const auto larger = [](double a, double b) { return b > a || std::isnan(b) ? b : a; };
    std::vector<double> most(points(), -std::numeric_limits<double>::infinity());
    for_each_row([&](int j) {
      double of_row = most[j];
      for (int i = 0, n = points(); i < n; ++i) of_row = larger(of_row, size(i, j));
      most[j] = of_row;
    });
    share_rows(most);
    return std::accumulate(most.begin(), most.end(), most[0], larger);
  }

  /// The integral of `density(i, j)` over the whole square, of which a quarter holds one fourth.
  /// Every process must call it. The order of the sum is fixed, and the nodes are visited in
  /// parallel.
  template <class Density>
  double integral(const Density& density) const {
    std::vector<double> rows(points());
    for_each_row([&](int j) {
      for (int i = 0, n = points(); i < n; ++i) rows[j] += axis_.weights()[i] * density(i, j);
    });
    share_rows(rows);
    return std::inner_product(rows.begin(), rows.end(), y_axis_.weights().begin(), 0.0);
  }

 private:
  Axis axis_, y_axis_;
  int winding_;
  int threads_;
  Team* team_;
  std::vector<int> first_rows_;
};

}  // namespace wavemap
