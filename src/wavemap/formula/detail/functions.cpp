#include "wavemap/formula/detail/functions.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>
#include <utility>

namespace wavemap::detail {
namespace {

using Node = Tape::Node;
using Arguments = Function::Arguments;
using Names = std::vector<std::string_view>;

double squared(double x) { return x * x; }
double flat(double, double) { return 0; }
double sign_of(double x) { return x > 0 ? 1 : x < 0 ? -1 : 0 * x + 0; }
double rounded_down(double x) { return std::floor(x); }
double rounded_up(double x) { return std::ceil(x); }
double rounded_to_even(double x) { return std::nearbyint(x); }
double piece_of_tan(double x) { return std::floor(x / std::numbers::pi + 0.5); }
double piece_of_cot(double x) { return std::floor(x / std::numbers::pi); }
double gaussian_density(double x) { return 2 * std::numbers::inv_sqrtpi * std::exp(-x * x); }

constexpr Unary floor_curve{rounded_down, flat, rounded_down};
constexpr Unary log_curve{[](double x) { return std::log(x); },
                          [](double x, double) { return 1 / x; }};

template <Op op>
Node folded(Tape& tape, Arguments all) {
  Node result = all[0];
  for (const Node next : all.subspan(1)) result = tape.apply(op, result, next);
  return result;
}

Node step_with(Tape& tape, Node x, Node at_zero) {
  const Node zero = tape.number(0);
  return tape.apply(Op::select, tape.apply(Op::equal, x, zero), at_zero,
                    tape.apply(Op::less, zero, x));
}

class FunctionTable {
 public:
  void curve(Names names, double (*value)(double), double (*slope)(double, double),
             std::string_view meaning = "", double (*piece)(double) = nullptr) {
    rows.push_back({std::move(names), "x", meaning, {value, slope, piece}});
  }

  void built(Names names, std::string_view arguments, std::size_t fewest, std::size_t most,
             std::string_view meaning, Node (*build)(Tape&, Arguments), bool is_condition = false) {
    rows.push_back({std::move(names), arguments, meaning, {}, build, fewest, most, is_condition});
  }

  void has_vector_form(Elementary form) { rows.back().curve.in_rows = form; }

  std::vector<Function> rows;
};

// clang-format off
std::vector<Function> table_of_functions() {
  using std::numbers::ln10, std::numbers::ln2;
  FunctionTable t;

  // Powers and logarithms.
  t.curve({"sqrt", "Sqrt"}, [](double x) { return std::sqrt(x); }, [](double, double f) { return 0.5 / f; });
  t.curve({"cbrt", "CubeRoot"}, [](double x) { return std::cbrt(x); },
          [](double, double f) { return 1 / (3 * f * f); }, "the real cube root");
  t.built({"pow", "power", "Power"}, "x, y", 2, 2, "`x^y`", folded<Op::power>);
  t.built({"square", "abs2"}, "x", 1, 1, "`x^2`",
          [](Tape& tape, Arguments a) { return tape.apply(Op::multiply, a[0], a[0]); });
  t.built({"hypot"}, "x, y", 2, 2, "`sqrt(x^2 + y^2)`", folded<Op::hypot>);
  t.curve({"exp", "Exp"}, [](double x) { return std::exp(x); }, [](double, double f) { return f; });
  t.has_vector_form(Elementary::exponential);
  t.curve({"expm1"}, [](double x) { return std::expm1(x); }, [](double x, double) { return std::exp(x); },
          "`exp(x) - 1`");
  t.curve({"log", "ln", "Log"}, log_curve.value, log_curve.slope, "the natural logarithm");
  t.built({"Log"}, "b, x", 2, 2, "the logarithm of x to the base b", [](Tape& tape, Arguments a) {
    const Node of_base = tape.apply(log_curve, a[0]);
    return tape.apply(Op::divide, tape.apply(log_curve, a[1]), of_base);
  });
  t.curve({"log1p"}, [](double x) { return std::log1p(x); }, [](double x, double) { return 1 / (1 + x); },
          "`log(1 + x)`");
  t.curve({"log2", "Log2"}, [](double x) { return std::log2(x); }, [](double x, double) { return 1 / (x * ln2); });
  t.curve({"log10", "Log10"}, [](double x) { return std::log10(x); },
          [](double x, double) { return 1 / (x * ln10); });

  // Circular functions.
  t.curve({"sin", "Sin"}, [](double x) { return std::sin(x); }, [](double x, double) { return std::cos(x); });
  t.has_vector_form(Elementary::sine);
  t.curve({"cos", "Cos"}, [](double x) { return std::cos(x); }, [](double x, double) { return -std::sin(x); });
  t.has_vector_form(Elementary::cosine);
  t.curve({"tan", "Tan"}, [](double x) { return std::tan(x); }, [](double, double f) { return 1 + f * f; },
          "", piece_of_tan);
  t.curve({"cot", "Cot"}, [](double x) { return 1 / std::tan(x); }, [](double, double f) { return -1 - f * f; },
          "", piece_of_cot);
  t.curve({"sec", "Sec"}, [](double x) { return 1 / std::cos(x); },
          [](double x, double f) { return f * std::tan(x); }, "", piece_of_tan);
  t.curve({"csc", "Csc"}, [](double x) { return 1 / std::sin(x); },
          [](double x, double f) { return -f / std::tan(x); }, "", piece_of_cot);
  t.curve({"asin", "arcsin", "ArcSin"}, [](double x) { return std::asin(x); },
          [](double x, double) { return 1 / std::sqrt((1 - x) * (1 + x)); });
  t.curve({"acos", "arccos", "ArcCos"}, [](double x) { return std::acos(x); },
          [](double x, double) { return -1 / std::sqrt((1 - x) * (1 + x)); });
  t.curve({"atan", "arctan", "ArcTan"}, [](double x) { return std::atan(x); },
          [](double x, double) { return 1 / (1 + x * x); });
  t.curve({"acot", "arccot", "ArcCot"}, [](double x) { return std::atan(1 / x); },
          [](double x, double) { return -1 / (1 + x * x); }, "`atan(1/x)`", sign_of);
  t.built({"atan2", "arctan2", "atan"}, "y, x", 2, 2, "the angle of the point (x, y)", folded<Op::atan2>);
  t.built({"ArcTan"}, "x, y", 2, 2, "the same angle, in Mathematica's order",
          [](Tape& tape, Arguments a) { return tape.apply(Op::atan2, a[1], a[0]); });

  // Hyperbolic functions.
  t.curve({"sinh", "Sinh"}, [](double x) { return std::sinh(x); }, [](double x, double) { return std::cosh(x); });
  t.curve({"cosh", "Cosh"}, [](double x) { return std::cosh(x); }, [](double x, double) { return std::sinh(x); });
  t.curve({"tanh", "Tanh"}, [](double x) { return std::tanh(x); },
          [](double x, double) { return squared(1 / std::cosh(x)); });
  t.curve({"coth", "Coth"}, [](double x) { return 1 / std::tanh(x); },
          [](double x, double) { return -squared(1 / std::sinh(x)); }, "", sign_of);
  t.curve({"sech", "Sech"}, [](double x) { return 1 / std::cosh(x); },
          [](double x, double f) { return -f * std::tanh(x); });
  t.curve({"csch", "Csch"}, [](double x) { return 1 / std::sinh(x); },
          [](double x, double f) { return -f / std::tanh(x); }, "", sign_of);
  t.curve({"asinh", "arcsinh", "ArcSinh"}, [](double x) { return std::asinh(x); },
          [](double x, double) { return 1 / std::hypot(x, 1.0); });
  t.curve({"acosh", "arccosh", "ArcCosh"}, [](double x) { return std::acosh(x); },
          [](double x, double) { return 1 / (std::sqrt(x - 1) * std::sqrt(x + 1)); });
  t.curve({"atanh", "arctanh", "ArcTanh"}, [](double x) { return std::atanh(x); },
          [](double x, double) { return 1 / ((1 - x) * (1 + x)); });

  // Special functions.
  t.curve({"erf", "Erf"}, [](double x) { return std::erf(x); }, [](double x, double) { return gaussian_density(x); });
  t.curve({"erfc", "Erfc"}, [](double x) { return std::erfc(x); },
          [](double x, double) { return -gaussian_density(x); });
  t.curve({"j0", "besselj0"}, [](double x) { return j0(x); }, [](double x, double) { return -j1(x); },
          "Bessel's function of order 0");
  t.curve({"j1", "besselj1"}, [](double x) { return j1(x); }, [](double x, double) { return (j0(x) - jn(2, x)) / 2; },
          "and of order 1");

  // Functions in pieces, and those of any number of arguments.
  constexpr std::size_t any = Function::any_number;
  t.curve({"abs", "fabs", "absolute", "Abs"}, [](double x) { return std::abs(x); },
          [](double x, double) { return x == 0 ? std::nan("") : sign_of(x); });
  t.curve({"sign", "Sign"}, sign_of, [](double x, double) { return x == 0 ? std::nan("") : 0; }, "-1, 0 or 1",
          sign_of);
  t.curve({"floor", "Floor"}, rounded_down, flat, "", rounded_down);
  t.curve({"ceil", "Ceiling"}, rounded_up, flat, "", rounded_up);
  t.curve({"round", "rint", "Round"}, rounded_to_even, flat, "to the nearest whole number; at a tie, the even one",
          rounded_to_even);
  t.built({"mod", "Mod"}, "x, y", 2, 2, "`x - y * floor(x / y)`", [](Tape& tape, Arguments a) {
    const Node whole = tape.apply(floor_curve, tape.apply(Op::divide, a[0], a[1]));
    return tape.apply(Op::subtract, a[0], tape.apply(Op::multiply, a[1], whole));
  });
  t.built({"min", "minimum", "Min"}, "a, b, ...", 1, any, "", folded<Op::min>);
  t.built({"max", "maximum", "Max"}, "a, b, ...", 1, any, "", folded<Op::max>);
  t.built({"clip", "clamp"}, "x, low, high", 3, 3, "`min(max(x, low), high)`",
          [](Tape& tape, Arguments a) { return tape.apply(Op::min, tape.apply(Op::max, a[0], a[1]), a[2]); });
  t.built({"sum"}, "a, b, ...", 1, any, "", folded<Op::add>);
  t.built({"avg"}, "a, b, ...", 1, any, "the mean", [](Tape& tape, Arguments a) {
    const Node count = tape.number(static_cast<double>(a.size()));
    return tape.apply(Op::divide, folded<Op::add>(tape, a), count);
  });

  // Conditions.
  t.built({"where", "ifelse", "If"}, "c, a, b", 3, 3, "`c ? a : b`",
          [](Tape& tape, Arguments a) { return tape.apply(Op::select, a[0], a[1], a[2]); });
  t.built({"heaviside", "Heaviside"}, "x, h", 1, 2, "0 below 0 and 1 above; at 0 it is h, or else 1/2",
          [](Tape& tape, Arguments a) { return step_with(tape, a[0], a.size() > 1 ? a[1] : tape.number(0.5)); });
  t.built({"UnitStep", "HeavisideTheta"}, "x", 1, 1, "`x >= 0`",
          [](Tape& tape, Arguments a) { return tape.apply(Op::less_equal, tape.number(0), a[0]); });
  t.built({"Boole"}, "c", 1, 1, "`c ? 1 : 0`",
          [](Tape& tape, Arguments a) { return tape.apply(Op::either, a[0], tape.number(0)); });
  t.built({"logical_and", "And"}, "c, d", 2, 2, "c and d", folded<Op::both>, true);
  t.built({"logical_or", "Or"}, "c, d", 2, 2, "c or d", folded<Op::either>, true);
  t.built({"logical_not", "Not"}, "c", 1, 1, "not c",
          [](Tape& tape, Arguments a) { return tape.apply(Op::equal, a[0], tape.number(0)); }, true);
  return t.rows;
}
// clang-format on

}  // namespace

const std::vector<Function>& functions() {
  static const std::vector<Function> all = table_of_functions();
  return all;
}

bool has_name(const std::vector<std::string_view>& names, std::string_view name) {
  return std::ranges::count(names, name) > 0;
}

const Function* function_named(std::string_view name) {
  for (const Function& function : functions()) {
    if (has_name(function.names, name)) return &function;
  }
  return nullptr;
}

const std::vector<Constant>& constants() {
  static const std::vector<Constant> all{{{"pi", "Pi"}, std::numbers::pi},
                                         {{"e", "E"}, std::numbers::e}};
  return all;
}

}  // namespace wavemap::detail
