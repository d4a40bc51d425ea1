#include "wavemap/formula/detail/reader.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <array>

#include "wavemap/formula/detail/functions.hpp"

namespace wavemap::detail {
namespace {

constexpr int deepest_nesting = 400;  // keeps the parser within its stack

// What to write in place of a name that other languages or authors have, or nullptr.
const char* advice_for(std::string_view name) {
  static const std::vector<std::pair<std::vector<std::string_view>, const char*>> table{
      {{"Piecewise", "piecewise", "Which", "select"},
       "write the pieces as r < 1 ? a : r < 2 ? b : c"},
      {{"I", "im", "i", "Re", "Im", "real", "imag", "conj", "Conjugate", "cis"},
       "this formula is real; write out the real and imaginary parts, or use stereographic"},
      {{"Arg", "angle"}, "this formula is real; write atan2(y, x) for the angle of x + iy"},
      {{"None", "inf", "Inf", "Infinity"}, "write max(x, low) or min(x, high) for a single bound"},
      {{"sinc", "Sinc"}, "write x == 0 ? 1 : sin(x) / x, with pi * x for NumPy's and Julia's"},
      {{"BesselJ", "besselj", "jv", "jn"}, "write j0(x) or j1(x); there are no other orders"},
      {{"Clip"}, "write clip(x, low, high)"},
      {{"norm", "Norm"}, "write hypot(x, y)"},
      {{"theta", "phi"},
       "the angle in the plane is sigma, and any other name must be defined under [let]"}};
  for (const auto& [names, advice] : table) {
    if (has_name(names, name)) return advice;
  }
  return nullptr;
}

std::string unknown_function(const std::string& name) {
  std::vector<std::string_view> known;
  for (const Function& function : functions()) {
    if (function.names[0][0] >= 'a') known.push_back(function.names[0]);
  }
  return fmt::format("\"{}\" is no function; there are {}", name.substr(0, 64),
                     fmt::join(known, ", "));
}

}  // namespace

// One method for each level of the grammar, from the loosest to the tightest.
class FormulaReader::Parser {
 public:
  Parser(FormulaReader& reader, int formula)
      : reader_(reader),
        tape_(reader.tape_),
        formula_(formula),
        text_(reader.texts[formula]),
        tokens_(text_.tokens()) {}

  Term whole() {
    const Term term = choice();
    if (next().kind != Token::Kind::end) throw unexpected("an operator");
    return term;
  }

 private:
  using Kind = Token::Kind;

  const Token& next() const { return tokens_[at_]; }

  const Token* take(std::initializer_list<std::string_view> words) {
    const bool word = next().kind == Kind::sign || next().kind == Kind::name;
    return word && std::ranges::count(words, next().text) > 0 ? &tokens_[at_++] : nullptr;
  }

  bool opens() const { return next().text == "(" || next().text == "[" || next().text == "{"; }

  InputError mistake(const Token& token, const std::string& what) const {
    return text_.mistake(token.character, what);
  }

  // After a whole term, something else than what was `wanted`.
  InputError unexpected(const std::string& wanted) const {
    const Token& token = next();
    if (token.text == ",") {
      return mistake(token,
                     "a comma belongs between a function's arguments, as in max(a, b), and there "
                     "are no lists; decimals take a point");
    }
    if (token.kind == Kind::end) return mistake(token, "it ends where " + wanted + " should be");
    // Julia reads 1/2r as 1/(2 r), and Mathematica as r/2.
    if (token.kind != Kind::sign || opens() || token.text == "√")
      return mistake(token, "write * for a product, as in 2*r, r/2 or 1/(2*r)");
    return mistake(token, fmt::format("\"{}\" stands where {} should be", token.text, wanted));
  }

  Term apply(const Token& token, Op op, Term a, Term b = {}, Term c = {}) {
    tape_.type_at({formula_, token.character});
    if (a.im == 0 && b.im == 0 && c.im == 0)
      return {tape_.apply(op, a.node, b.node, c.node), op >= Op::less && op != Op::select};
    if (op == Op::select && a.im == 0)
      return {tape_.apply(op, a.node, b.node, c.node), false, tape_.apply(op, a.node, b.im, c.im)};
    if (const auto z = complex_operation(tape_, op, {a.node, a.im}, {b.node, b.im}))
      return {z->re, false, z->im};
    throw mistake(token, "complex numbers cannot be compared; take abs(...), re(...) or im(...)");
  }

  // For operators that do something else to numbers in another language, or bind otherwise there.
  Term condition(const Token& token, Term term) const {
    if (term.is_condition) return term;
    throw mistake(token, fmt::format("\"{}\" takes conditions; write (r > a) && (r < b), "
                                     "(r < a) || (r > b), or !(r > a)",
                                     token.text));
  }

  Term nested(Term (Parser::*level)()) {
    if (++reader_.depth_ > deepest_nesting) throw mistake(next(), "it is nested too deeply");
    const Term term = (this->*level)();
    --reader_.depth_;
    return term;
  }

  Term choice() {
    const Term first = either();
    if (const Token* token = take({"?"})) {
      const Term then = nested(&Parser::choice);
      if (take({":"}) == nullptr) throw unexpected("the : of c ? a : b");
      return apply(*token, Op::select, first, then, nested(&Parser::choice));
    }
    if (const Token* token = take({"if"})) {
      const Term test = either();
      if (take({"else"}) == nullptr) throw unexpected("the else of a if c else b");
      return apply(*token, Op::select, test, first, nested(&Parser::choice));
    }
    return first;
  }

  Term joined(Op op, std::string_view sign, std::string_view word, Term (Parser::*level)()) {
    Term left = (this->*level)();
    while (const Token* token = take({sign, word})) {
      const Term right = (this->*level)();
      // Python's `c and 5` is 5.
      left = token->text == sign
                 ? apply(*token, op, left, right)
                 : apply(*token, op, condition(*token, left), condition(*token, right));
    }
    return left;
  }

  Term either() { return joined(Op::either, "||", "or", &Parser::both); }
  Term both() { return joined(Op::both, "&&", "and", &Parser::negation); }

  Term negation() {
    const Token* token = reader_.scope_.let.contains("not") ? nullptr : take({"not"});
    return token == nullptr ? chain() : apply(*token, Op::equal, nested(&Parser::negation));
  }

  // a < b < c is a < b && b < c.
  Term chain() {
    Term left = bit_or(), all = left;
    const Token* before = nullptr;
    while (const Token* token = take({"<", "<=", ">", ">=", "==", "!="})) {
      const std::string& sign = token->text;
      const auto orders = [](const Token* one) {
        return one->text[0] == '<' || one->text[0] == '>';
      };
      if (before != nullptr && !(orders(before) && orders(token)))
        throw mistake(*token, "only <, <=, > and >= can be chained; write a == b && b == c");
      const Term right = bit_or();
      const Op op = sign == "=="       ? Op::equal
                    : sign == "!="     ? Op::unequal
                    : sign.size() == 1 ? Op::less
                                       : Op::less_equal;
      const Term link =
          sign[0] == '>' ? apply(*token, op, right, left) : apply(*token, op, left, right);
      all = before == nullptr ? link : apply(*token, Op::both, all, link);
      before = token;
      left = right;
    }
    return all;
  }

  Term bit_or() { return joined(Op::either, "", "|", &Parser::bit_and); }
  Term bit_and() { return joined(Op::both, "", "&", &Parser::sum); }

  Term sum() {
    Term left = product();
    while (const Token* token = take({"+", "-"}))
      left = apply(*token, token->text == "+" ? Op::add : Op::subtract, left, product());
    return left;
  }

  Term product() {
    Term left = signed_power();
    while (const Token* token = take({"*", "/"})) {
      const Term right = signed_power();
      const bool masks = token->text == "*" && left.is_condition && right.is_condition;
      left = apply(*token, token->text == "*" ? Op::multiply : Op::divide, left, right);
      left.is_condition = masks;
    }
    return left;
  }

  // -x^2 is -(x^2), and 2^3^2 is 2^(3^2).
  Term signed_power() {
    if (const Token* token = take({"+", "-", "!", "√"})) {
      const Term operand = nested(&Parser::signed_power);
      if (token->text == "!") return apply(*token, Op::equal, condition(*token, operand));
      if (token->text == "√") return call(*token, "sqrt", {operand});
      return token->text == "-" ? apply(*token, Op::negate, operand) : operand;
    }
    Term base = atom();
    if (const Token& token = next(); token.kind == Kind::superscript) {
      ++at_;
      base = apply(token, Op::power, base, {tape_.number(token.value)});
    }
    const Token* token = take({"^"});
    if (token == nullptr) return base;
    const Term exponent = nested(&Parser::signed_power);
    // Between NumPy's masks, ^ is the exclusive or.
    if (base.is_condition && exponent.is_condition)
      throw mistake(*token, "^ is a power; write (r < a) != (r < b) for one but not both");
    return apply(*token, Op::power, base, exponent);
  }

  Term atom() {
    const Token& token = next();
    if (opens()) return bracketed(false).front();
    if (token.kind == Kind::end) throw mistake(token, "it ends where a value should be");
    if (token.text == "|") throw mistake(token, "write abs(x) for an absolute value");
    if (token.kind == Kind::sign || token.kind == Kind::superscript)
      throw mistake(token, fmt::format("\"{}\" stands where a value should be", token.text));
    ++at_;
    if (token.kind == Kind::number) return {tape_.number(token.value)};
    const bool is_function = function_named(token.text) != nullptr;
    if (opens() && (is_function || (reader_.complex_ && takes_parts(token.text))))
      return call(token, token.text, bracketed(true));
    return value_of(token);
  }

  std::vector<Term> bracketed(bool several) {
    const char opening = tokens_[at_++].text[0];
    const std::string closing = opening == '(' ? ")" : opening == '[' ? "]" : "}";
    std::vector<Term> terms{nested(&Parser::choice)};
    while (several && take({","}) != nullptr) terms.push_back(nested(&Parser::choice));
    if (take({closing}) == nullptr) throw unexpected('"' + closing + '"');
    return terms;
  }

  // Given one array, NumPy and Julia reduce over all its points. NumPy's second argument is an
  // axis.
  void refuse_reduction(const Token& token, const std::vector<Tape::Node>& arguments) const {
    const bool has_axis = token.kind == Kind::library_name &&
                          has_name({"min", "max", "sum"}, token.text) && arguments.size() == 2 &&
                          tape_.is_number(arguments[1]);
    if (tape_.is_number(arguments[0]) || (arguments.size() > 1 && !has_axis)) return;
    throw mistake(token, fmt::format("this would reduce over all points, and a formula sees only "
                                     "one; write its value as a number, or {}(a, b) of two values",
                                     token.text));
  }

  Term call_complex(const Token& token, const std::string& name, const std::vector<Term>& terms) {
    const auto z = complex_function(tape_, name, {terms[0].node, terms[0].im});
    if (z && terms.size() == 1) return {z->re, false, z->im};
    throw mistake(token, fmt::format("a complex number can go only into {}, each with one argument",
                                     complex_functions));
  }

  Term call(const Token& token, const std::string& name, const std::vector<Term>& terms) {
    tape_.type_at({formula_, token.character});
    if (takes_parts(name) || std::ranges::any_of(terms, &Term::im))
      return call_complex(token, name, terms);
    std::vector<Tape::Node> arguments(terms.size());
    std::ranges::transform(terms, arguments.begin(), &Term::node);
    std::vector<std::string> forms;
    for (const Function& f : functions()) {
      if (!has_name(f.names, name)) continue;
      if (f.most == Function::any_number) refuse_reduction(token, arguments);
      if (arguments.size() >= f.fewest && arguments.size() <= f.most) {
        return {f.build != nullptr ? f.build(tape_, arguments) : tape_.apply(f.curve, arguments[0]),
                f.is_condition};
      }
      forms.push_back(fmt::format("{}({})", name, f.arguments));
    }
    // Python has the base of a logarithm last, and Julia first.
    if (name == "log") forms.emplace_back("log(x) / log(b) for the base b");
    if (name == "arctan") forms.emplace_back("atan2(y, x)");
    throw mistake(token, fmt::format("write {}", fmt::join(forms, " or ")));
  }

  std::optional<Term> argument_named(const Token& token) {
    const Scope& scope = reader_.scope_;
    const std::string& name = token.text;
    if (scope.arguments.empty()) return std::nullopt;
    if (const auto argument = scope.arguments.find(name); argument != scope.arguments.end()) {
      reader_.used.insert(name);
      if (!scope.let.contains(name)) return Term{argument->second};
      throw mistake(token, name + " is an argument here, and also a name under [let]; rename that");
    }
    if (scope.let.contains(name) ||
        !has_name({"t", "x", "y", "r", "sigma", "u", "v", "w", "theta", "phi"}, name))
      return std::nullopt;
    throw mistake(token, fmt::format("this formula is a function of {} alone",
                                     fmt::join(argument_names(), ", ")));
  }

  std::vector<std::string> argument_names() const {
    std::vector<std::string> names;
    for (const auto& [name, node] : reader_.scope_.arguments) names.push_back(name);
    return names;
  }

  Term value_of(const Token& token) {
    const std::string& name = token.text;
    if (const std::optional<Term> argument = argument_named(token)) return *argument;
    if (++reader_.depth_ > deepest_nesting) throw mistake(token, "it is nested too deeply");
    const std::optional<Term> term = token.kind == Kind::name ? reader_.named(name) : std::nullopt;
    --reader_.depth_;
    // The advice to write * would turn f(r) into another formula.
    if (term && opens() && reader_.scope_.let.contains(name)) {
      throw mistake(next(), fmt::format("a name takes no arguments; write {0} for its value, or "
                                        "{0} * (...) for a product",
                                        name));
    }
    if (term) return *term;
    for (const Constant& constant : constants()) {
      if (has_name(constant.names, name)) return {tape_.number(constant.value)};
    }
    if (reader_.complex_) {
      const ComplexNode z{Tape::variable(Op::x), Tape::variable(Op::y)};
      if (name == "z") return {z.re, false, z.im};
      if (name == "zbar") return {z.re, false, tape_.apply(Op::negate, z.im)};
      if (has_name({"i", "I", "im"}, name)) return {0, false, tape_.number(1)};
    }
    if (const char* advice = advice_for(name)) throw mistake(token, advice);
    if (opens()) throw mistake(token, unknown_function(name));
    if (function_named(name) != nullptr)
      throw mistake(token, fmt::format("{0} is a function; write {0}(x), or {0}(x)^2", name));
    std::vector<std::string> known =
        reader_.scope_.arguments.empty() ? given_names() : argument_names();
    if (reader_.complex_) known.insert(known.begin(), {"z", "zbar", "i"});
    for (const auto& [own, definition] : reader_.scope_.let) known.push_back(own);
    throw mistake(token, fmt::format("\"{}\" is no function, and none of {}; define it under [let]",
                                     name.substr(0, 64), fmt::join(known, ", ")));
  }

  FormulaReader& reader_;
  Tape& tape_;
  int formula_;
  const FormulaText& text_;
  std::vector<Token> tokens_;
  std::size_t at_ = 0;
};

const std::vector<std::string>& given_names() {
  static const std::vector<std::string> names{"t",     "x",         "y",       "r",
                                              "sigma", "amplitude", "winding", "pi"};
  return names;
}

Tape::Node FormulaReader::read(const std::string& key, const std::string& text, bool frozen) {
  frozen_ = frozen;
  return parse(key, text).node;
}

ComplexNode FormulaReader::read_complex(const std::string& key, const std::string& text) {
  complex_ = true;
  const Term term = parse(key, text);
  return {term.node, term.im};
}

FormulaReader::Term FormulaReader::parse(const std::string& name, const std::string& text) {
  texts.emplace_back(name, text);
  return Parser(*this, static_cast<int>(texts.size()) - 1).whole();
}

std::optional<FormulaReader::Term> FormulaReader::named(const std::string& name) {
  const auto definition = scope_.let.find(name);
  const auto given = std::ranges::find(given_names(), name);
  if (definition == scope_.let.end() && given == given_names().end()) return std::nullopt;
  used.insert(name);
  if (name == "pi") return std::nullopt;  // it is among the constants
  if (name == "amplitude") return Term{tape_.number(scope_.amplitude)};
  if (name == "winding") return Term{tape_.number(scope_.winding)};
  if (name == "t" && frozen_) return Term{};
  if (given != given_names().end()) {
    return Term{Tape::variable(
        std::array{Op::t, Op::x, Op::y, Op::r, Op::sigma}.at(given - given_names().begin()))};
  }
  if (const double* number = std::get_if<double>(&definition->second))
    return Term{tape_.number(*number)};
  if (const auto known = defined_.find({name, frozen_}); known != defined_.end())
    return known->second;
  if (std::ranges::count(open_, name) > 0) {
    throw InputError(
        fmt::format("{} is defined by itself, through {}", name, fmt::join(open_, ", ")), {name});
  }
  open_.push_back(name);
  const Term term = parse(name, std::get<std::string>(definition->second));
  open_.pop_back();
  return defined_[{name, frozen_}] = term;
}

}  // namespace wavemap::detail
