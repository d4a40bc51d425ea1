// The functions and constants that a formula may use. The manual lists them from these tables.
#pragma once

#include <span>
#include <string_view>
#include <vector>

#include "wavemap/formula/detail/tape.hpp"

namespace wavemap::detail {

struct Function {
  using Arguments = std::span<const Tape::Node>;
  static constexpr std::size_t any_number = 1000;

  std::vector<std::string_view> names;  // ours, and then those of NumPy, Julia and Mathematica
  std::string_view arguments;           // as the manual shows them
  std::string_view meaning;             // unless the name says it all
  Unary curve = {};                     // the function, if it has one argument
  Tape::Node (*build)(Tape&, Arguments) = nullptr;  // and otherwise how it is put together
  std::size_t fewest = 1, most = 1;                 // arguments
  bool is_condition = false;                        // whether its value is true or false
};

struct Constant {
  std::vector<std::string_view> names;
  double value;
};

// A name can stand in two rows, with different numbers of arguments.
const std::vector<Function>& functions();
const std::vector<Constant>& constants();

bool has_name(const std::vector<std::string_view>& names, std::string_view name);

// The first row with this name, in any of its spellings, or nullptr.
const Function* function_named(std::string_view name);

}  // namespace wavemap::detail
