// Formulas that a solver evaluates at every step. Each operation is applied to a block of nodes at
// a time, so that reading the tape costs next to nothing.
#pragma once

#include <initializer_list>
#include <vector>

#include "wavemap/formula/detail/tape.hpp"

namespace wavemap::detail {

class RowFormula {
 public:
  RowFormula() = default;
  // The `results` on a tape, as functions of the variables that are its `arguments`.
  RowFormula(const Tape& tape, const std::vector<Op>& arguments,
             const std::vector<Tape::Node>& results);

  // There is a row of `count` numbers for each argument and each result. Any thread may call it.
  void operator()(std::initializer_list<const double*> arguments,
                  std::initializer_list<double*> results, int count) const;

 private:
  // The operands of a step are places in a list of blocks: arguments, numbers, and then steps.
  std::size_t arguments_ = 0;
  std::vector<double> numbers_;
  std::vector<Tape::Step> steps_;
  std::vector<int> results_;
};

}  // namespace wavemap::detail
