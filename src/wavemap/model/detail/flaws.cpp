#include "wavemap/model/detail/flaws.hpp"

#include <algorithm>
#include <cmath>
#include <vector>

#include "wavemap/model/detail/formula_map.hpp"

namespace wavemap::detail {
namespace {

// A jump J along a line adds an energy of about J² for each node on that line. At this share of the
// data's range, that is a thousandth of their energy on a usual grid.
constexpr double large_jump = 1e-3;
// A smaller normal part of a velocity is the rounding of typed numbers.
constexpr double large_normal = 1e-6;
// A kink of this share of the data's largest slope or speed moves the scale at its focus by a tenth
// on a usual grid.
constexpr double large_kink = 1e-2;

// A map can only jump where one of its operations passes from one continuous piece to another.
// Between two probes that differ in that, bisection finds the place to the last bit.
class FlawSearch {
 public:
  struct Probe {
    double x, y;
    Vec3 q;
    std::uint64_t pieces;
  };

  explicit FlawSearch(const Formulas& formulas) : map(formulas), target_(formulas.target) {}

  Probe visit(double x, double y) {
    const Probe here = probe(x, y);
    if (!first_) first_ = here.q;
    range_ = std::max(range_, std::sqrt(norm2(here.q - *first_)));
    if (has_rates_) {
      const Vec3 p = map.raw_velocity();
      const double normal = std::abs(product(target_, p, here.q));
      const double round_off = 1e-14 * std::sqrt(norm2(p)) * std::pow(norm2(here.q), 1.5);
      if (normal > round_off) keep_worst(normal_, {x, y, normal});
      fastest_ = std::max(fastest_, std::sqrt(std::abs(product(target_, p, p))));
    }
    keep_worst(in_time_, {x, y, map.jump_in_time()});
    return here;
  }

  void look_between(Probe from, const Probe& to) {
    for (int found = 0; found < 4 && from.pieces != to.pieces && bisections_ < 5000; ++found) {
      ++bisections_;
      Probe beyond = to;
      for (int halving = 0; halving < 44; ++halving) {
        const Probe middle = probe((from.x + beyond.x) / 2, (from.y + beyond.y) / 2);
        (middle.pieces == from.pieces ? from : beyond) = middle;
      }
      keep_worst(in_space_, {beyond.x, beyond.y, std::sqrt(norm2(beyond.q - from.q))});
      from = beyond;
    }
  }

  Flaws result(std::optional<Flaw> whirl) const {
    const auto above = [](const Flaw& flaw, double limit) {
      return flaw.size > std::max(limit, 1e-9) ? std::optional(flaw) : std::nullopt;
    };
    return {above(in_space_, large_jump * range_), above(in_time_, large_jump * range_), whirl,
            above(normal_, large_normal * fastest_)};
  }

  FormulaMap map;

 private:
  static void keep_worst(Flaw& worst, const Flaw& flaw) {
    if (flaw.size > worst.size * (1 + 1e-9)) worst = flaw;
  }

  Probe probe(double x, double y) {
    const Vec3 q = map.position(x, y);
    return {x, y, q, map.pieces()};
  }

  Target target_;
  bool has_rates_ = map.has_rates_of_components();
  std::optional<Vec3> first_;
  double range_ = 0, fastest_ = 0;
  Flaw in_space_, in_time_, normal_;
  int bisections_ = 0;
};

// The azimuth has no limit at the origin, so a velocity of theta has none unless it vanishes there.
// Two radii tell that from a steep one, and from round-off.
std::optional<Flaw> whirl_of(FormulaMap& map, double size) {
  const auto gap = [&](double r) {
    return std::sqrt(norm2(map(0.6 * r, 0.8 * r).p - map(-0.28 * r, -0.96 * r).p));
  };
  const double near = gap(1e-11 * size);
  if (!(near * size > 1e-9 && std::abs(gap(1e-8 * size) / near - 1) < 0.1)) return std::nullopt;
  for (int n = 0; n < 400; ++n) {
    if (large_jump * gap(size * std::pow(10, -n / 50.0)) > near) return std::nullopt;
  }
  return Flaw{0, 0, near};
}

// Of a smooth change between two points, each half of the way has about half. A kink keeps all of
// it, however often the way is halved.
class KinkSearch {
 public:
  explicit KinkSearch(const Formulas& formulas) : map_(formulas) {}

  bool is_round() const { return map_.winding().has_value(); }

  void look_between(double x, double y, double to_x, double to_y) {
    constexpr double nudge = 0x1p-20;
    const double length = std::hypot(to_x - x, to_y - y);
    const auto at = [&](double part) {
      return map_(std::lerp(x, to_x, part), std::lerp(y, to_y, part));
    };
    const auto probe = [&](double part) {
      const Point here = at(part);
      return Probe{part, here.q, 1 / (nudge * length) * (at(part + nudge).q - here.q), here.p};
    };
    Probe from = probe(0), to = probe(1);
    steepest_ = std::max(steepest_, std::sqrt(norm2(from.slope) + norm2(from.velocity)));
    for (int halving = 0; halving < 14; ++halving) {
      const double whole = change(from, to);
      const Probe middle = probe((from.part + to.part) / 2);
      (change(from, middle) < change(middle, to) ? from : to) = middle;
      if (!(change(from, to) > 0.75 * whole)) return;
    }
    const double kink = change(from, to);
    const bool is_round_off = kink * nudge * length < 1e-13 * norm2(from.q);
    const bool is_jump = std::sqrt(norm2(to.q - from.q)) > large_jump * kink * length;
    if (!is_round_off && !is_jump && kink > worst_.size * (1 + 1e-3))
      worst_ = {std::lerp(x, to_x, to.part), std::lerp(y, to_y, to.part), kink};
  }

  std::optional<Flaw> result() const {
    return worst_.size > large_kink * steepest_ ? std::optional(worst_) : std::nullopt;
  }

 private:
  struct Probe {
    double part;
    Vec3 q, slope, velocity;
  };

  static double change(const Probe& a, const Probe& b) {
    return std::sqrt(norm2(b.slope - a.slope) + norm2(b.velocity - a.velocity));
  }

  FormulaMap map_;
  double steepest_ = 0;
  Flaw worst_;
};

}  // namespace

std::optional<Flaw> kink_of(const Formulas& formulas, double size) {
  KinkSearch search(formulas);
  const auto on_ray = [&](int n) { return size * std::sinh(n * 0.025) / std::sinh(15.0); };
  for (int n = 1; n < 600; ++n)
    search.look_between(on_ray(n), 0.9 * on_ray(n), on_ray(n + 1), 0.9 * on_ray(n + 1));
  // A kink that can focus is curved, and so crosses the rows.
  const auto coordinate = [&](int n) { return size * ((n + 0.4142135) / 50 - 1); };
  for (int j = 0; j < 100 && !search.is_round(); j += 3) {
    for (int i = 0; i < 99; ++i)
      search.look_between(coordinate(i), coordinate(j), coordinate(i + 1), coordinate(j));
  }
  return search.result();
}

Flaws flaws_of(const Formulas& formulas, double size) {
  FlawSearch search(formulas);
  const std::optional<Flaw> whirl = whirl_of(search.map, size);
  if (!search.map.may_jump() && !search.map.has_rates_of_components()) return {{}, {}, whirl, {}};
  // A ray sees data of any scale about the origin, and is all that equivariant data need.
  const bool round = search.map.winding().has_value();
  const auto on_ray = [&](int n) {
    const double x = size * std::sinh(n * 0.005) / std::sinh(15.0);
    return search.visit(x, 0.9 * x);
  };
  FlawSearch::Probe before = on_ray(1);
  for (int n = 2; n <= 3000; ++n) {
    const FlawSearch::Probe here = on_ray(n);
    search.look_between(before, here);
    before = here;
  }
  // The lines keep off round numbers, where a point without a direction is apt to lie.
  constexpr int lines = 200;
  const auto coordinate = [&](int n) { return size * (2 * (n + 0.4142135) / lines - 1); };
  std::vector<FlawSearch::Probe> row(lines);
  for (int j = 0; j < lines && !round; ++j) {
    for (int i = 0; i < lines; ++i) {
      const FlawSearch::Probe here = search.visit(coordinate(i), coordinate(j) + 1e-3 * size);
      if (i > 0) search.look_between(row[i - 1], here);
      if (j > 0) search.look_between(row[i], here);
      row[i] = here;
    }
  }
  return search.result(whirl);
}

}  // namespace wavemap::detail
