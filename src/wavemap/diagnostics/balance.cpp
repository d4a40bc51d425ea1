#include "wavemap/diagnostics/balance.hpp"

#include <algorithm>
#include <cmath>

#include "wavemap/grid/detail/vectorise.hpp"
#include "wavemap/grid/stencil.hpp"
#include "wavemap/model/equations.hpp"

namespace wavemap {
namespace {

WAVEMAP_VECTORISED Balance balance_of_row(const Grid& grid, const State& state, int j) {
  const Stencil q(grid, state.q, j);
  const Row<const double> p = state.p.row(j);
  const double* weight = grid.axis().weights().data();
  const auto maximum = [&](auto f) {
    return detail::max_over(grid.columns(), 0, [=](int i) { return std::abs(f(i)); });
  };
  const auto integral = [&](auto f) {
    return weight[j] * detail::sum_over(grid.columns(), [=](int i) { return weight[i] * f(i); });
  };
  // [balance]
  const auto phi = [=](int i) { return Sphere::phi(q.value(i)); };
  const auto psi = [=](int i) { return Sphere::psi(q.value(i), p[i]); };
  const auto density = [=](int i) { return (norm2(p[i]) + q.gradient2(i)) / 2; };
  const auto own_density = [=](int i) {
    return (norm2(p[i]) - dot(q.value(i), q.laplacian(i))) / 2;
  };
  const auto source = [=](int i) { return multiplier(q.gradient2(i), p[i]) * psi(i); };
  return {maximum(phi), maximum(psi), integral(density), integral(own_density), integral(source)};
  // [balance]
}

}  // namespace

Balance BalanceMeter::operator()(const State& state) {
  grid_.for_each_row([&](int j) { rows_[j] = balance_of_row(grid_, state, j); });
  grid_.share_rows(rows_);
  Balance total;
  for (const Balance& row : rows_) {
    total.phi_max = std::max(total.phi_max, row.phi_max);
    total.psi_max = std::max(total.psi_max, row.psi_max);
    total.energy += row.energy;
    total.energy_discrete += row.energy_discrete;
    total.correction_rate += row.correction_rate;
  }
  // A maximum passes over NaN, and a sum does not.
  if (std::isnan(total.energy)) total.phi_max = total.psi_max = total.energy;
  return total;
}

}  // namespace wavemap
