#include "wavemap/formula/detail/complex.hpp"

#include <cmath>

#include "wavemap/formula/detail/functions.hpp"

namespace wavemap::detail {
namespace {

class ComplexArithmetic {
 public:
  using Node = Tape::Node;
  using Z = ComplexNode;

  explicit ComplexArithmetic(Tape& tape) : tape_(tape) {}

  Z sum(Op op, Z a, Z b) { return {tape_.apply(op, a.re, b.re), tape_.apply(op, a.im, b.im)}; }
  Z conjugate(Z a) { return {a.re, a.im == 0 ? 0 : tape_.apply(Op::negate, a.im)}; }
  Node squared_size(Z a) { return tape_.apply(Op::add, times(a.re, a.re), times(a.im, a.im)); }
  Node size(Z a) { return tape_.apply(Op::hypot, a.re, a.im); }
  Node angle(Z a) { return tape_.apply(Op::atan2, a.im, a.re); }

  Z product(Z a, Z b) {
    return {tape_.apply(Op::subtract, times(a.re, b.re), times(a.im, b.im)),
            tape_.apply(Op::add, times(a.re, b.im), times(a.im, b.re))};
  }

  Z quotient(Z a, Z b) {
    const Z top = b.im == 0 ? a : product(a, conjugate(b));
    const Node bottom = b.im == 0 ? b.re : squared_size(b);
    return {tape_.apply(Op::divide, top.re, bottom), tape_.apply(Op::divide, top.im, bottom)};
  }

  // Whole powers are products, which keep mirror symmetries to the bit, and need no logarithm of 0.
  Z power(Z a, Z b) {
    const double n = b.im == 0 && tape_.is_number(b.re) ? tape_[b.re].value : 0.5;
    if (n != std::round(n) || std::abs(n) > 64) return exp(product(b, log(a)));
    const Z one{tape_.number(1)};
    Z result = n == 0 ? one : a;
    for (int k = 1; k < std::abs(n); ++k) result = product(result, a);
    return n < 0 ? quotient(one, result) : result;
  }

  Z log(Z a) { return {of("log", size(a)), angle(a)}; }
  Z exp(Z a) { return product({of("exp", a.re)}, {of("cos", a.im), of("sin", a.im)}); }
  Z sin(Z a) {
    return {times(of("sin", a.re), of("cosh", a.im)), times(of("cos", a.re), of("sinh", a.im))};
  }
  Z cos(Z a) {
    return conjugate(
        {times(of("cos", a.re), of("cosh", a.im)), times(of("sin", a.re), of("sinh", a.im))});
  }
  // With the two parts exchanged, a is i conj(a).
  Z sinh(Z a) {
    const Z exchanged = sin({a.im, a.re});
    return {exchanged.im, exchanged.re};
  }
  Z cosh(Z a) { return conjugate(cos({a.im, a.re})); }

 private:
  Node times(Node a, Node b) { return a == 0 || b == 0 ? 0 : tape_.apply(Op::multiply, a, b); }
  Node of(std::string_view name, Node a) { return tape_.apply(function_named(name)->curve, a); }

  Tape& tape_;
};

}  // namespace

std::optional<ComplexNode> complex_operation(Tape& tape, Op op, ComplexNode a, ComplexNode b) {
  ComplexArithmetic z(tape);
  switch (op) {
    case Op::add:
    case Op::subtract: return z.sum(op, a, b);
    case Op::negate: return z.sum(Op::subtract, {}, a);
    case Op::multiply: return z.product(a, b);
    case Op::divide: return z.quotient(a, b);
    case Op::power: return z.power(a, b);
    default: return std::nullopt;
  }
}

bool takes_parts(std::string_view name) {
  return has_name(
      {"conj", "Conjugate", "re", "real", "Re", "im", "imag", "Im", "arg", "angle", "Arg"}, name);
}

std::optional<ComplexNode> complex_function(Tape& tape, std::string_view name, ComplexNode a) {
  ComplexArithmetic z(tape);
  if (has_name({"conj", "Conjugate"}, name)) return z.conjugate(a);
  if (has_name({"re", "real", "Re"}, name)) return ComplexNode{a.re};
  if (has_name({"im", "imag", "Im"}, name)) return ComplexNode{a.im};
  if (has_name({"arg", "angle", "Arg"}, name)) return ComplexNode{z.angle(a)};
  if (name == "abs2") return ComplexNode{z.squared_size(a)};
  const Function* real = function_named(name);
  const std::string_view usual = real == nullptr ? "" : real->names[0];
  if (usual == "abs") return ComplexNode{z.size(a)};
  if (usual == "square") return z.product(a, a);
  if (usual == "sqrt") return z.power(a, {tape.number(0.5)});
  if (usual == "exp") return z.exp(a);
  if (usual == "log") return z.log(a);
  if (usual == "sin") return z.sin(a);
  if (usual == "cos") return z.cos(a);
  if (usual == "tan") return z.quotient(z.sin(a), z.cos(a));
  if (usual == "sinh") return z.sinh(a);
  if (usual == "cosh") return z.cosh(a);
  if (usual == "tanh") return z.quotient(z.sinh(a), z.cosh(a));
  return std::nullopt;
}

}  // namespace wavemap::detail
