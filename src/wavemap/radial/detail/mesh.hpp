// The radial mesh r = a sinh ξ with equal steps in ξ, and eighth-order calculus on it. It is
// uniform inside the core r < a and logarithmic outside.
#pragma once

#include <algorithm>
#include <array>
#include <cmath>

#include "wavemap/grid/differences.hpp"

namespace wavemap::detail {

// A function on the mesh is a pointer to its value at the origin, with ghost nodes on both sides.
struct RadialMesh {
  static constexpr int ghosts = 5;

  // The step is the largest that puts the last node exactly on the boundary.
  RadialMesh(double core_radius, double edge, double most_step)
      : core(core_radius),
        cells(static_cast<int>(std::ceil(std::asinh(edge / core) / most_step))),
        step(std::asinh(edge / core) / cells) {}

  int stored() const { return cells + 1 + 2 * ghosts; }
  double radius(int i) const { return core * std::sinh(i * step); }
  double spacing(int i) const { return core * step * std::cosh(i * step); }
  double index_of(double r) const { return std::asinh(r / core) / step; }

  double core;
  int cells;
  double step;
};

// The derivatives with respect to the index.
inline double first_difference(const double* f) {
  return scalar::first_difference<4>([f](int k) { return f[k]; }) *
         (1 / differences(4).denominator);
}

inline double second_difference(const double* f) {
  constexpr double denominator = 5040;  // which makes the weights whole numbers
  const auto pull = [f](int k) {
    return denominator * differences(4).second[k] * ((f[k] - f[0]) + (f[-k] - f[0]));
  };
  return (pull(1) + pull(2) + pull(3) + pull(4)) * (1 / denominator);
}

// The tenth difference, scaled to -f on the shortest wave. It damps that wave and spares the order.
inline double roughness(const double* f) {
  return (-252 * f[0] + 210 * (f[1] + f[-1]) - 120 * (f[2] + f[-2]) + 45 * (f[3] + f[-3]) -
          10 * (f[4] + f[-4]) + (f[5] + f[-5])) *
         (1.0 / 1024);
}

// The integral from index 0 to 1, by the polynomial through eight nodes.
inline double cell_integral(const double* f) {
  return (68323 * (f[0] + f[1]) - 9531 * (f[-1] + f[2]) + 1879 * (f[-2] + f[3]) -
          191 * (f[-3] + f[4])) /
         120960;
}

// The polynomial through the ten nodes around a fractional index from 0 to `cells`.
inline double interpolate(const double* f, double index, int cells) {
  const int base = std::clamp(static_cast<int>(index), 0, cells - 1);
  // Differences from one value keep a constant exactly constant.
  double change = 0;
  for (int k = base - 4; k <= base + 5; ++k) {
    double weight = 1;
    for (int m = base - 4; m <= base + 5; ++m) weight *= m == k ? 1 : (index - m) / (k - m);
    change += weight * (f[k] - f[base]);
  }
  return f[base] + change;
}

// Its derivative with respect to the index.
inline double interpolate_slope(const double* f, double index, int cells) {
  const int base = std::clamp(static_cast<int>(index), 0, cells - 1);
  std::array<double, 10> c{};
  std::copy_n(f + base - 4, c.size(), c.begin());
  // Newton's form of the polynomial, differentiated while Horner's rule sums it.
  for (int order = 1; order < 10; ++order) {
    for (int k = 9; k >= order; --k) c[k] = (c[k] - c[k - 1]) / order;
  }
  double value = c[9], slope = 0;
  for (int k = 8; k >= 0; --k) {
    const double distance = index - (base - 4 + k);
    slope = slope * distance + value;
    value = value * distance + c[k];
  }
  return slope;
}

}  // namespace wavemap::detail
