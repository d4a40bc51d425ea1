// The part of an Equation that sums its terms along a row.

#include <algorithm>
#include <cmath>
#include <utility>

#include "wavemap/grid/detail/vectorise.hpp"
#include "wavemap/model/equation.hpp"

namespace wavemap {
namespace {

using detail::RowTerm, detail::Sites;

// A row that is indexed by the `nodes`, in storage that a thread keeps from call to call.
Row<double> row_in(std::vector<double>& storage, Range nodes) {
  storage.resize(std::max(storage.size(), 3UL * std::max(nodes.size(), 0)));
  return {storage.data() - nodes.begin, nodes.size()};
}

template <class Visit>
void for_each_term(const Equation& equation, const Visit& visit) {
  if (equation.potential) visit(*equation.potential);
  for (const auto& term : equation.added) visit(*term);
}

WAVEMAP_VECTORISED void add_row(Row<const double> term, Row<double> sum, Range nodes) {
  detail::for_each_node(nodes, [=](int i) { sum.set(i, sum[i] + term[i]); });
}

template <class S>
WAVEMAP_VECTORISED void find_nearest(Row<const double> q, Row<double> nearest, Range nodes) {
  detail::for_each_node(nodes, [=](int i) { nearest.set(i, S::nearest_point(q[i])); });
}

// The chain rule through q/|q| keeps the tangent part, and divides it by |q|.
template <class S>
WAVEMAP_VECTORISED void add_tangent_part(Row<const double> q, Row<const double> nearest,
                                         Row<const double> force, double factor, Row<double> sum,
                                         Range nodes) {
  detail::for_each_node(nodes, [=](int i) {
    sum.set(i,
            sum[i] + factor / S::cosine(q[i], nearest[i]) * S::tangent_part(nearest[i], force[i]));
  });
}

// Only a constrained method can hold the map on a surface of a user's own, so it is there already.
Sites on_the_target(const Equation& equation, Sites sites) {
  if (equation.surface) return sites;
  thread_local std::vector<double> storage;
  const Row<double> nearest = row_in(storage, sites.nodes);
  on_target(equation.target, [&]<class S>(S) { find_nearest<S>(sites.q, nearest, sites.nodes); });
  sites.q = nearest;
  return sites;
}

Row<const double> force_of(const Equation& equation, const Sites& sites) {
  thread_local std::vector<double> storage;
  const Row<double> force = row_in(storage, sites.nodes);
  equation.force(sites, force);
  return force;
}

// Two unit tangents at right angles, from those axes of space that lie best along the target.
std::array<Vec3, 2> tangents_at(const Equation& equation, Vec3 q) {
  const auto times = [&](Vec3 a, Vec3 b) { return product(equation.target, a, b); };
  std::array axes{Vec3{1, 0, 0}, Vec3{0, 1, 0}, Vec3{0, 0, 1}};
  for (Vec3& axis : axes) axis = equation.tangent_part(q, axis);
  std::array<Vec3, 2> tangents;
  for (Vec3& tangent : tangents) {
    tangent = std::ranges::max(axes, {}, [&](Vec3 axis) { return times(axis, axis); });
    tangent = 1 / std::sqrt(times(tangent, tangent)) * tangent;
    for (Vec3& axis : axes) axis = axis - times(axis, tangent) * tangent;
  }
  return tangents;
}

}  // namespace

void Equation::force(const Sites& sites, Row<double> result) const {
  thread_local std::vector<double> storage;
  bool is_first = true;
  for_each_term(*this, [&](const RowTerm& term) {
    if (std::exchange(is_first, false)) return term.force_at(sites, result);
    const Row<double> own = row_in(storage, sites.nodes);
    term.force_at(sites, own);
    add_row(own, result, sites.nodes);
  });
}

void Equation::add_force(const Sites& sites, Row<double> sum) const {
  if (has_terms()) add_row(force_of(*this, sites), sum, sites.nodes);
}

void Equation::add_tangent_force(const Sites& sites, Row<double> sum, double factor) const {
  if (!has_terms()) return;
  const Sites nearest = on_the_target(*this, sites);
  const Row<const double> pull = force_of(*this, nearest);
  on_target(target, [&]<class S>(S) {
    add_tangent_part<S>(sites.q, nearest.q, pull, factor, sum, sites.nodes);
  });
}

std::span<const double> Equation::energy_of_terms(const Sites& sites) const {
  thread_local std::vector<double> sum, own;
  sum.assign(sites.nodes.size(), 0);
  own.resize(sum.size());
  for_each_term(*this, [&](const RowTerm& term) {
    term.energy_at(on_the_target(*this, sites), own.data() - sites.nodes.begin);
    std::ranges::transform(sum, own, sum.begin(), std::plus());
  });
  return sum;
}

// The change of the force along each tangent is a column of the Hessian.
double Equation::stiffness(const Sites& sites) const {
  if (!has_terms()) return 0;
  constexpr double step = 1e-6;
  const Range nodes = sites.nodes;
  // Row 0 is for each node itself, and rows 1 and 2 are a step along each tangent from it.
  Field near(nodes, {0, 3}), pull(nodes, {0, 3});
  std::vector<std::array<Vec3, 2>> tangents;
  for (int i = nodes.begin; i < nodes.end; ++i) {
    const Vec3 here = nearest_point(sites.q[i]);
    const auto [first, second] = tangents.emplace_back(tangents_at(*this, here));
    near.set(i, 0, here);
    near.set(i, 1, nearest_point(here + step * first));
    near.set(i, 2, nearest_point(here + step * second));
  }
  for (int k = 0; k < 3; ++k) {
    Sites moved = sites;
    moved.q = near.row(k);
    force(moved, pull.row(k));
  }
  double most = 0;
  for (int i = nodes.begin; i < nodes.end; ++i) {
    const auto along = [&](int k) { return tangent_part(near(i, k), pull(i, k)); };
    const auto [first, second] = tangents[i - nodes.begin];
    const double a = product(target, first, along(1) - along(0)),
                 b = product(target, second, along(1) - along(0)),
                 c = product(target, second, along(2) - along(0));
    const double largest = (std::abs(a + c) / 2 + std::hypot((a - c) / 2, b)) / step;
    if (!std::isfinite(largest)) return std::nan("");
    most = std::max(most, largest);
  }
  return most;
}

std::optional<std::string> Equation::fault(const Grid& grid) const {
  std::optional<std::string> first;
  for_each_term(*this, [&](const RowTerm& term) {
    const std::optional<std::string> own = term.fault(grid);
    if (!first) first = own;
  });
  return first;
}

}  // namespace wavemap
