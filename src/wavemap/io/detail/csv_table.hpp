// A table for a reader that can do with several sets of columns, and must be able to name a row.
#pragma once

#include <span>

#include "wavemap/io/csv.hpp"

namespace wavemap::detail {

struct Table {
  Columns columns;
  std::vector<int> lines;  // of the file, one for each row
};

// As read_columns(), for the first of the `choices` that a header names, or else for the last.
Table read_table(const std::filesystem::path& path,
                 const std::vector<std::vector<std::string>>& choices, const Warn& warn);

struct TableLine {
  int number;
  std::string_view text;  // without the comment sign, if it is a comment
  bool comment;
};

// What is wrong with a line. The reader adds the file's name.
struct LineFault {
  int number;
  std::string what;
};

// Where the wanted columns are.
struct TableLayout {
  std::vector<std::string> names;  // the choice that was taken
  std::vector<std::size_t> places;
  std::size_t width;  // the most fields that a row may have
  bool by_name;
  char separator = ',';
  std::vector<TableLine> rows = {};  // none, if no row of numbers was found
};

// Throws LineFault.
TableLayout layout_of(std::span<const TableLine> lines,
                      const std::vector<std::vector<std::string>>& choices);

}  // namespace wavemap::detail
