#include "wavemap/formula/detail/row_formula.hpp"

#include <algorithm>
#include <array>
#include <cmath>

#include "wavemap/grid/detail/vectorise.hpp"

namespace wavemap::detail {
namespace {

constexpr int block_size = 128;

struct alignas(64) Block {
  std::array<double, block_size> values;
};

// Returns whether the operation has a vector form.
WAVEMAP_VECTORISED bool apply_arithmetic(Op op, double exponent, const double* a, const double* b,
                                         double* result) {
  const auto each = [=](auto value) {
    for_each_node({0, block_size}, [=](int i) { result[i] = value(a[i], b[i]); });
    return true;
  };
  switch (op) {
    case Op::add: return each([](double x, double y) { return x + y; });
    case Op::subtract: return each([](double x, double y) { return x - y; });
    case Op::multiply: return each([](double x, double y) { return x * y; });
    case Op::divide: return each([](double x, double y) { return x / y; });
    case Op::negate: return each([](double x, double) { return -x; });
    case Op::power:
      if (exponent == 1) return each([](double x, double) { return x; });
      if (exponent == 2) return each([](double x, double) { return x * x; });
      if (exponent == 3) return each([](double x, double) { return x * x * x; });
      return exponent == 4 && each([](double x, double) { return (x * x) * (x * x); });
    default: return false;
  }
}

}  // namespace

RowFormula::RowFormula(const Tape& tape, const std::vector<Op>& arguments,
                       const std::vector<Tape::Node>& results)
    : arguments_(arguments.size()) {
  const std::vector<bool> needed = tape.needed_for(results);
  std::vector<int> place(needed.size());
  int places = 0;
  for (const Op argument : arguments) place[Tape::variable(argument)] = places++;
  for (Tape::Node node = 0; node < std::ssize(needed); ++node) {
    if (!needed[node] || !tape.is_number(node)) continue;
    place[node] = places++;
    numbers_.push_back(tape[node].value);
  }
  for (Tape::Node node = 0; node < std::ssize(needed); ++node) {
    const Tape::Step& step = tape.steps_[node];
    if (!needed[node] || step.op <= Op::sigma) continue;
    place[node] = places++;
    steps_.push_back({step.op, false, place[step.a], place[step.b], place[step.c], step.curve});
  }
  for (const Tape::Node node : results) results_.push_back(place[node]);
}

void RowFormula::operator()(std::initializer_list<const double*> arguments,
                            std::initializer_list<double*> results, int count) const {
  thread_local std::vector<Block> blocks;
  thread_local std::vector<const double*> at;
  const std::size_t first_step = arguments_ + numbers_.size(), places = first_step + steps_.size();
  blocks.resize(std::max(blocks.size(), places));
  at.resize(places);
  for (std::size_t k = 0; k < places; ++k) at[k] = blocks[k].values.data();
  for (std::size_t k = 0; k < numbers_.size(); ++k) blocks[arguments_ + k].values.fill(numbers_[k]);

  for (int first = 0; first < count; first += block_size) {
    const int size = std::min(block_size, count - first);
    for (std::size_t k = 0; k < arguments_; ++k) {
      at[k] = arguments.begin()[k] + first;
      if (size == block_size || steps_.empty()) continue;
      // The last block is filled up, so that no value depends on its place in the row.
      std::array<double, block_size>& padded = blocks[k].values;
      std::fill(std::copy_n(at[k], size, padded.begin()), padded.end(), at[k][0]);
      at[k] = padded.data();
    }
    for (std::size_t k = 0; k < steps_.size(); ++k) {
      const Tape::Step& step = steps_[k];
      const std::size_t number = step.b - arguments_;
      const double *a = at[step.a], *b = at[step.b], *c = at[step.c];
      const double exponent = number < numbers_.size() ? numbers_[number] : 0;
      double* const result = blocks[first_step + k].values.data();
      if (step.op == Op::curve && step.curve->in_rows) {
        apply_to_row(*step.curve->in_rows, {a, block_size}, {result, block_size});
      } else if (!apply_arithmetic(step.op, exponent, a, b, result)) {
        for (int i = 0; i < block_size; ++i) result[i] = Tape::value_of(step, a[i], b[i], c[i]);
      }
    }
    for (std::size_t k = 0; k < results_.size(); ++k)
      std::copy_n(at[results_[k]], size, results.begin()[k] + first);
  }
}

}  // namespace wavemap::detail
