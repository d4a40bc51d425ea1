#include "wavemap/grid/axis.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <utility>

#include "wavemap/errors.hpp"

namespace wavemap {

Axis Axis::uniform(const Extent& extent, int points) {
  if (points < 5) throw InputError("a five-point stencil needs points = 5 or more", {"points"});
  const bool full = extent.domain == Domain::full;
  if (full && points % 2 == 0) {
    throw InputError(fmt::format("points = {} is even, so the origin of the full domain is not a "
                                 "node; use an odd number such as {}",
                                 points, points + 1),
                     {"points"});
  }
  const int cells = full ? points / 2 : points - 1;
  // The negative half mirrors the positive one to the last bit, so the full domain and the quarter
  // are the same discrete problem.
  std::vector<double> x;
  for (int i = full ? -cells : 0; i <= cells; ++i) x.push_back(extent.size * i / cells);
  const double spacing = extent.size / cells;
  return {extent, spacing, std::move(x), std::vector<double>(points, spacing)};
}

Axis::Axis(const Extent& extent, double finest, std::vector<double> x, const std::vector<double>& j)
    : extent_(extent),
      uniform_(std::ranges::count(j, finest) == std::ssize(j)),
      finest_(finest),
      x_(std::move(x)) {
  const bool full = extent.domain == Domain::full;
  for (int i = -margin; i < points() + margin; ++i) {
    images_.push_back(find_image(i));
    spacing_.push_back(j[images_.back().node]);
  }
  for (int i = 0; i < points(); ++i) {
    const bool end = i == 0 || i == points() - 1;
    weights_.push_back((full ? 1 : 2) * (end ? 0.5 : 1) * spacing(i));
  }
  set_reach(2);
}

Axis Axis::from_nodes(const Extent& extent, double finest, std::vector<double> x,
                      const std::vector<double>& spacings) {
  if (x.size() < 2 || spacings.size() != x.size()) {
    throw InputError("an axis needs two nodes or more, and a spacing for each");
  }
  return {extent, finest, std::move(x), spacings};
}

Axis Axis::of_order(int order) const {
  if (order != 4 && order != 8) {
    throw InputError(fmt::format("order must be 4 or 8, not {}", order), {"order"});
  }
  Axis axis = *this;
  if (order != axis.order()) axis.set_reach(order / 2);
  return axis;
}

void Axis::set_reach(int reach) {
  reach_ = reach;
  slope_.clear();
  coupling_ = {};
  // [weights]
  const Differences central = differences(reach);
  for (int i = -margin; i < points() + margin; ++i) {
    const double here = spacing(i);
    const auto couple = [&](int k) {
      const double there = spacing(find_image(i + k).node);
      return coupling_[longest_reach + k].emplace_back(central.second[std::abs(k)] /
                                                       (here * std::sqrt(here * there)));
    };
    const double sum = sum_to(reach, [&](int k) { return couple(-k) + couple(k); });
    coupling_[longest_reach].push_back(-sum);
    slope_.push_back(1 / (central.denominator * here));
  }
  // [weights]
}

// [images]
Axis::Image Axis::find_image(int i) const {
  const int last = points() - 1;
  const bool quarter = extent_.domain == Domain::quarter;
  const bool periodic = extent_.boundary == Boundary::periodic;
  bool flipped = false;
  while (i < 0 || i > last) {
    if (periodic && !quarter) {
      i += i < 0 ? last : -last;
    } else {
      // A Neumann boundary mirrors every component evenly. The quarter's axes apply the parities,
      // and so does its boundary when periodic: what is odd about 0 is then odd about L.
      if (quarter && (i < 0 || periodic)) flipped = !flipped;
      i = i < 0 ? -i : 2 * last - i;
    }
  }
  return {i, flipped};
}
// [images]

int Axis::nearest(double x) const {
  const auto distance = [x](double node) { return std::abs(node - x); };
  return static_cast<int>(std::ranges::min_element(x_, {}, distance) - x_.begin());
}

}  // namespace wavemap
