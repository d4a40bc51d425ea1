// The derivative of a formula as further operations on its tape, so that terms which vanish cost
// nothing when it is evaluated.

#include <algorithm>

#include "wavemap/formula/detail/functions.hpp"

namespace wavemap::detail {

// Operands come before their operation, so one pass in order has all that each step needs.
Tape::Node Tape::derivative(Node node, Op by) {
  std::vector<Node> derivatives(std::max(node, variable(Op::sigma)) + 1, 0);
  derivatives[variable(by)] = number(1);
  for (Node next = variable(Op::sigma) + 1; next <= node; ++next)
    derivatives[next] = chain_rule(next, derivatives);
  return derivatives[node];
}

Tape::Node Tape::chain_rule(Node node, const std::vector<Node>& derivatives) {
  const auto [op, moving, a, b, c, curve] = Step(steps_[node]);
  const Node da = derivatives[a], db = derivatives[b], dc = derivatives[c];
  if (da == 0 && db == 0 && dc == 0) return 0;
  const auto is = [&](Node x, double value) { return is_number(x) && jets_[x].value == value; };
  const auto times = [&](Node x, Node y) {
    return is(x, 0) || is(y, 0) ? 0 : is(x, 1) ? y : is(y, 1) ? x : apply(Op::multiply, x, y);
  };
  const auto plus = [&](Node x, Node y) { return x == 0 ? y : y == 0 ? x : apply(Op::add, x, y); };
  const auto minus = [&](Node x, Node y) { return y == 0 ? x : apply(Op::subtract, x, y); };
  const auto call = [&](const char* name, Node x) { return apply(function_named(name)->curve, x); };
  switch (op) {
    case Op::add: return plus(da, db);
    case Op::subtract: return minus(da, db);
    case Op::negate: return minus(0, da);
    case Op::multiply: return plus(times(da, b), times(a, db));
    case Op::divide: return apply(Op::divide, minus(da, times(node, db)), b);
    case Op::power:
      return plus(times(times(b, da), apply(Op::power, a, minus(b, number(1)))),
                  times(times(node, db), call("log", a)));
    case Op::hypot: return apply(Op::divide, plus(times(a, da), times(b, db)), node);
    case Op::atan2:
      return apply(Op::divide, minus(times(b, da), times(a, db)), plus(times(a, a), times(b, b)));
    case Op::curve:
      if (curve->in_rows == Elementary::sine) return times(call("cos", a), da);
      if (curve->in_rows == Elementary::cosine) return minus(0, times(call("sin", a), da));
      if (curve->in_rows == Elementary::exponential) return times(node, da);
      return times(push({Op::slope, moving, a, node, 0, curve}), da);
    case Op::min:
    case Op::max: return apply(Op::select, apply(Op::equal, node, b), db, da);
    case Op::select: return apply(Op::select, a, db, dc);
    default: return 0;  // a condition is constant wherever it does not jump
  }
}

}  // namespace wavemap::detail
