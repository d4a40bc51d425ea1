// Reads the columns of a table, whichever decimal mark they have.

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <array>
#include <boost/algorithm/string/replace.hpp>
#include <cmath>
#include <optional>

#include "wavemap/errors.hpp"
#include "wavemap/io/csv.hpp"
#include "wavemap/io/detail/csv_names.hpp"
#include "wavemap/io/detail/csv_table.hpp"
#include "wavemap/io/files.hpp"

namespace wavemap {
namespace {

using detail::Fields, detail::LineFault;
using Line = detail::TableLine;

// A spreadsheet's failed cell starts like a comment, and must not take its row with it unseen.
bool is_failed_cell(std::string_view text) {
  return std::ranges::any_of(
      std::array{"#N/A", "#DIV/0!", "#VALUE!", "#REF!", "#NUM!", "#NAME?", "#NULL!"},
      [&](const char* mark) { return text.starts_with(mark); });
}

std::vector<Line> lines_with_content(std::string_view text) {
  std::vector<Line> lines;
  for (int number = 1; !text.empty(); ++number) {
    const std::string_view line = text.substr(0, text.find('\n'));
    text.remove_prefix(std::min(line.size() + 1, text.size()));
    const std::size_t start = line.find_first_not_of(" \t,;|\"");
    if (start == std::string_view::npos) continue;
    const std::string_view rest = line.substr(line.find_first_not_of(" \t\""));
    const bool comment =
        (rest.find_first_of("#%!") == 0 && !is_failed_cell(rest)) || rest.starts_with("//");
    const std::size_t content = std::min(rest.find_first_not_of("#%!/ "), rest.size());
    lines.push_back({number, comment ? rest.substr(content) : line, comment});
  }
  return lines;
}

bool counts_rows(const std::vector<double>& column) {
  const auto skips = [](double one, double next) { return next != one + 1; };
  return column.size() > 2 && (column[0] == 0 || column[0] == 1) &&
         std::ranges::adjacent_find(column, skips) == column.end();
}

// Reads fields as numbers, and notes which decimal marks they have.
class NumberReader {
 public:
  double operator()(const std::string& field, int line, const std::string& column) {
    const std::optional<double> value = detail::parse_numeral(field);
    if (!value) {
      throw LineFault{
          line, fmt::format("\"{}\" in column {} is not a number", field.substr(0, 40), column)};
    }
    if (field.find('.') != std::string::npos && !point_) point_ = line;
    if (const std::size_t comma = field.find(','); comma != std::string::npos) {
      if (!comma_) comma_ = line;
      comma_is_decimal_ = comma_is_decimal_ || field.size() - comma != 4 || std::abs(*value) < 1;
    }
    return *value;
  }

  void check_marks() const {
    if (comma_ && point_) {
      throw LineFault{
          *comma_,
          fmt::format("has a decimal comma, but line {} has a decimal point; use one of them, "
                      "and no thousands separators",
                      *point_)};
    }
    if (!comma_ || comma_is_decimal_) return;
    throw LineFault{
        *comma_,
        "has a comma before three digits, which could mark decimals or thousands; write it with "
        "a decimal point, or no mark"};
  }

 private:
  std::optional<int> comma_, point_;  // the first line with each
  bool comma_is_decimal_ = false;
};

}  // namespace

detail::Table detail::read_table(const std::filesystem::path& path,
                                 const std::vector<Fields>& choices, const Warn& warn) try {
  std::string text = read_text(path);
  boost::replace_all(text, "\u00A0", " ");
  boost::replace_all(text, "\u2212", "-");
  boost::replace_all(text, "\uFEFF", "");
  const auto [names, places, width, by_name, separator, rows] =
      layout_of(lines_with_content(text), choices);
  if (rows.empty()) {
    throw InputError(fmt::format("{}: has no rows of numbers; expected the columns {}",
                                 path.string(), fmt::join(choices.back(), ", ")));
  }
  Table table;
  NumberReader number;
  for (const Line& row : rows) {
    const Fields fields = fields_of(row.text, separator);
    if (fields.size() > width || fields.size() <= std::ranges::max(places)) {
      throw LineFault{row.number,
                      fmt::format("has {} fields where {} are expected{}", fields.size(), width,
                                  separator == ',' && fields.size() > width
                                      ? "; with decimal commas, part the fields by semicolons"
                                      : "")};
    }
    for (std::size_t k = 0; k < names.size(); ++k)
      table.columns[names[k]].push_back(number(fields[places[k]], row.number, names[k]));
    table.lines.push_back(row.number);
  }
  number.check_marks();
  if (!by_name && warn) {
    warn(fmt::format(
        "{}: no header names the columns, so they are read as {}{}; add one", path.string(),
        fmt::join(names, ", "),
        counts_rows(table.columns[names[0]]) ? ", though the first only counts the rows" : ""));
  }
  return table;
} catch (const LineFault& fault) {
  throw InputError(fmt::format("{}:{}: {}", path.string(), fault.number, fault.what));
}

Columns read_columns(const std::filesystem::path& path, const std::vector<std::string>& names,
                     const Warn& warn) {
  Fields distinct;
  for (const std::string& name : names) {
    if (std::ranges::count(distinct, name) == 0) distinct.push_back(name);
  }
  return detail::read_table(path, {distinct}, warn).columns;
}

}  // namespace wavemap
