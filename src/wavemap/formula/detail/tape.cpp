#include "wavemap/formula/detail/tape.hpp"

#include <algorithm>
#include <bit>
#include <cmath>
#include <limits>

namespace wavemap::detail {
namespace {

constexpr double left_open = std::numeric_limits<double>::quiet_NaN();

bool compares(Op op) { return op >= Op::less && op <= Op::unequal; }

bool comparison(Op op, double a, double b) {
  return op == Op::less ? a < b : op == Op::less_equal ? a <= b : (a == b) == (op == Op::equal);
}

// The next number in the direction of `rate`.
double nudged(double a, double rate) {
  return rate == 0 ? a : std::nextafter(a, rate * std::numeric_limits<double>::infinity());
}

double raised(double a, double b) {
  if (b == 2) return a * a;
  if (b == 3) return a * a * a;
  if (b == 4) return (a * a) * (a * a);
  return b == 1 ? a : std::pow(a, b);
}

}  // namespace

// Node 0 is the number 0, which also fills the operands that an operation does not have.
Tape::Tape() {
  for (const Op op :
       {Op::number, Op::t, Op::x, Op::y, Op::r, Op::u, Op::v, Op::w, Op::theta, Op::sigma}) {
    steps_.push_back({op, op == Op::t});
  }
  jets_.resize(steps_.size());
  jets_[variable(Op::t)].rate = 1;
  origins_.resize(steps_.size());
  turnings_ = {Turning{0, true}, Turning{}, {}, {}, Turning{}, {}, {}, {}, {}, Turning{1, true}};
}

Tape::Node Tape::number(double value) {
  steps_.emplace_back();
  jets_.push_back({value, 0});
  origins_.push_back(origin_);
  turnings_.emplace_back(Turning{0, value == 0});
  return static_cast<Node>(steps_.size()) - 1;
}

Tape::Node Tape::apply(Op op, Node a, Node b, Node c) {
  if (op == Op::select && is_number(a)) return jets_[a].value != 0 ? b : c;
  if (op == Op::atan2 && a == variable(Op::y) && b == variable(Op::x)) return variable(Op::sigma);
  return push({op, moves(a) || moves(b) || moves(c), a, b, c});
}

Tape::Node Tape::apply(const Unary& curve, Node a) {
  return push({Op::curve, moves(a), a, 0, 0, &curve});
}

Tape::Node Tape::push(Step step) {
  // A constant that is not finite stays an operation, so that cause() can point to it.
  if (is_number(step.a) && is_number(step.b) && is_number(step.c)) {
    if (const double value = value_of(step); std::isfinite(value)) return number(value);
  }
  const Node node = number(0);
  steps_[node] = step;
  turnings_[node] = turning_of(step);
  return node;
}

bool Tape::is_square_of(Node node, Op op) const {
  const Step& step = steps_[node];
  return step.a == variable(op) &&
         (step.op == Op::multiply
              ? step.b == step.a
              : step.op == Op::power && is_number(step.b) && jets_[step.b].value == 2);
}

std::optional<Turning> Tape::turning_of(const Step& step) const {
  for (const auto& [first, second] : {std::pair(step.a, step.b), std::pair(step.b, step.a)}) {
    if (step.op == Op::add && is_square_of(first, Op::x) && is_square_of(second, Op::y))
      return Turning{};
    if (step.op == Op::hypot && first == variable(Op::x) && second == variable(Op::y))
      return Turning{};
  }
  const auto a = turnings_[step.a], b = turnings_[step.b], c = turnings_[step.c];
  if (!a || !b || !c) return std::nullopt;
  if (a->turns == 0 && b->turns == 0 && c->turns == 0) return Turning{};
  if (step.op == Op::add) return Turning{a->turns + b->turns, a->plain && b->plain};
  if (step.op == Op::subtract) return Turning{a->turns - b->turns, a->plain && b->plain};
  if (step.op == Op::negate) return Turning{-a->turns, a->plain};
  if (step.op == Op::multiply && is_number(step.a))
    return Turning{jets_[step.a].value * b->turns, b->plain};
  if (step.op == Op::multiply && is_number(step.b))
    return Turning{a->turns * jets_[step.b].value, a->plain};
  return std::nullopt;
}

std::vector<bool> Tape::needed_for(const std::vector<Node>& results) const {
  std::vector<bool> needed(steps_.size());
  for (const Node node : results) needed[node] = true;
  for (auto node = steps_.size(); node-- > 0;) {
    const Step& step = steps_[node];
    if (needed[node]) needed[step.a] = needed[step.b] = needed[step.c] = true;
  }
  return needed;
}

void Tape::keep(const std::vector<Node>& results) {
  const std::vector<bool> needed = needed_for(results);
  needs_sigma_ = needed[variable(Op::sigma)];
  for (Node node = 0; node < std::ssize(steps_); ++node) {
    const Step& step = steps_[node];
    if (!needed[node]) continue;
    if (step.op > Op::sigma) (step.moves ? moving_ : still_).push_back(node);
    if (step.op >= Op::min || step.op == Op::sigma || step.op == Op::atan2 ||
        (step.op == Op::divide && !is_number(step.b)) ||
        (step.op == Op::power && !(is_number(step.b) && jets_[step.b].value >= 0)) ||
        (step.op == Op::curve && step.curve->piece != nullptr)) {
      switches_.push_back(node);
    }
  }
}

inline double Tape::value_of(const Step& step) const {
  return value_of(step, jets_[step.a].value, jets_[step.b].value, jets_[step.c].value);
}

double Tape::value_of(const Step& step, double a, double b, double c) {
  switch (step.op) {
    case Op::add: return a + b;
    case Op::subtract: return a - b;
    case Op::multiply: return a * b;
    case Op::divide: return a / b;
    case Op::negate: return -a;
    case Op::power: return raised(a, b);
    case Op::hypot: return std::hypot(a, b);
    case Op::atan2: return std::atan2(a, b);
    case Op::curve: return step.curve->value(a);
    case Op::slope: {  // b is the curve's value
      const double slope = step.curve->slope(a, b);
      return std::isnan(slope) && !std::isnan(b) ? 0 : slope;
    }
    // Both pass over a NaN on either side. std::fmin would leave the sign of a zero open.
    case Op::min: return std::isnan(a) ? b : std::min(a, b);
    case Op::max: return std::isnan(a) ? b : std::max(a, b);
    case Op::both: return a != 0 && b != 0 ? 1 : 0;
    case Op::either: return a != 0 || b != 0 ? 1 : 0;
    case Op::select: return a != 0 ? b : c;
    default: return comparison(step.op, a, b) ? 1 : 0;
  }
}

// The chain rule. At t = 0 a tie leaves the rate open. Just after, the rates break the tie, and a
// factor that is exactly 0 outweighs an infinite one.
template <bool after_zero>
inline double Tape::rate_of(const Step& step, double value) const {
  const auto [a, da] = jets_[step.a];
  const auto [b, db] = jets_[step.b];
  const auto times = [](double p, double q) {
    return after_zero && (p == 0 || q == 0) ? 0 : p * q;
  };
  switch (step.op) {
    case Op::add: return da + db;
    case Op::subtract: return da - db;
    case Op::negate: return -da;
    case Op::multiply: return times(da, b) + times(a, db);
    case Op::divide: return times(da - times(value, db), 1 / b);
    case Op::power:
      return (moves(step.a) ? times(times(b, da), raised(a, b - 1)) : 0) +
             (moves(step.b) ? times(times(value, db), std::log(a)) : 0);
    case Op::hypot: return times(a / value, da) + times(b / value, db);
    case Op::atan2: return times(times(b, da) - times(a, db), 1 / (a * a + b * b));
    case Op::curve:
      if (const auto piece = step.curve->piece;
          !after_zero && piece != nullptr && piece(nudged(a, -1)) != piece(nudged(a, 1)))
        return left_open;
      return times(step.curve->slope(a, value), da);
    case Op::min:
    case Op::max:
      if (a != b) return value == b ? db : da;
      return !after_zero ? left_open : step.op == Op::min ? std::min(da, db) : std::max(da, db);
    case Op::select:
      if (!after_zero &&
          (std::isnan(da) || (a == 0 && steps_[step.a].op < Op::less && moves(step.a))))
        return left_open;
      return a != 0 ? db : jets_[step.c].rate;
    case Op::both:
    case Op::either: return after_zero ? 0 : 0 * (da + db);
    default: return after_zero ? 0 : a == b ? left_open : 0 * (da + db);
  }
}

void Tape::move_to(double x, double y) {
  jets_[variable(Op::x)].value = x;
  jets_[variable(Op::y)].value = y;
  jets_[variable(Op::r)].value = std::sqrt(x * x + y * y);
  if (needs_sigma_) jets_[variable(Op::sigma)].value = std::atan2(y, x);
  for (const Node node : still_) jets_[node].value = value_of(steps_[node]);
}

void Tape::evaluate(double t) {
  jets_[variable(Op::t)] = {t, 1};
  for (const Node node : moving_) {
    const double value = value_of(steps_[node]);
    jets_[node] = {value, rate_of<false>(steps_[node], value)};
  }
}

double Tape::compared_after_zero(const Step& step) const {
  const DualNumber a = jets_[step.a], b = jets_[step.b];
  const bool tie = a.value == b.value;
  return comparison(step.op, tie ? a.rate : a.value, tie ? b.rate : b.value) ? 1 : 0;
}

// Meanwhile the rates are held as changes over the time t, which overflow no sooner than values do.
void Tape::evaluate_just_after_zero(double t) {
  jets_[variable(Op::t)] = {t, t};
  for (const Node node : moving_) {
    const Step& step = steps_[node];
    double value = compares(step.op) ? compared_after_zero(step) : value_of(step);
    if (step.op == Op::curve && step.curve->piece != nullptr)
      value = step.curve->value(nudged(jets_[step.a].value, jets_[step.a].rate));
    const double change = rate_of<true>(step, value);
    // Round-off has swallowed a value c tⁿ, as in (r + t) - r. Its change is n times the value.
    if (value == 0 && change != 0 && std::isfinite(change))
      value = change / std::max(1.0, std::round(std::logb(change) / std::logb(t)));
    jets_[node] = {value, change};
  }
  jets_[variable(Op::t)].rate = 1;
  for (const Node node : moving_) jets_[node].rate /= t;
}

std::uint64_t Tape::pieces() const {
  std::uint64_t hash = 0;
  const auto side = [](double x) { return x < 0 ? 1.0 : 0.0; };
  const auto lost = [](double x) { return std::isnan(x) ? 1.0 : 0.0; };
  for (const Node node : switches_) {
    const Step& step = steps_[node];
    const double a = jets_[step.a].value, b = jets_[step.b].value, value = jets_[node].value;
    const double piece = step.op == Op::curve                           ? step.curve->piece(a)
                         : step.op == Op::divide                        ? side(b)
                         : step.op == Op::min || step.op == Op::max     ? lost(a) - lost(b)
                         : step.op == Op::power                         ? side(a)
                         : step.op == Op::sigma || step.op == Op::atan2 ? side(value)
                         : step.op == Op::select                        ? side(-std::abs(a))
                                                                        : value;
    const auto bits = std::bit_cast<std::uint64_t>(piece + 0.0);
    hash = (std::rotl(hash, 5) ^ bits ^ bits >> 32U) * 0x9e3779b97f4a7c15U;
  }
  return hash;
}

Tape::Cause Tape::cause(Node node) const {
  const auto lost = [&](Node operand) { return !std::isfinite(jets_[operand].value); };
  const auto masks = [&](Node operand) {
    return jets_[operand].value == 0 && operand != variable(Op::t);
  };
  for (bool masked = false;;) {
    const Step& step = steps_[node];
    masked = masked || (step.op == Op::multiply && (masks(step.a) || masks(step.b)));
    if (step.op == Op::select) {
      node = jets_[step.a].value != 0 ? step.b : step.c;
    } else if (lost(step.a) || lost(step.b)) {
      node = lost(step.a) ? step.a : step.b;
    } else {
      return {origins_[node], jets_[node].value, masked};
    }
  }
}

}  // namespace wavemap::detail
