// Single fields and lines of CSV, in both directions.

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <boost/algorithm/string/replace.hpp>
#include <boost/algorithm/string/trim.hpp>

#include "wavemap/io/csv.hpp"
#include "wavemap/io/detail/csv_names.hpp"
#include "wavemap/settings/detail/decimal.hpp"

namespace wavemap {

std::optional<double> detail::parse_numeral(std::string text) {
  if (text.starts_with('+') && !text.starts_with("+-")) text.erase(0, 1);
  if (const std::size_t mark = text.find('`'); mark != std::string::npos) {
    text.erase(mark, text.find_first_not_of("`.0123456789", mark) - mark);
  }
  if (const std::size_t power = text.find("*^"); power != std::string::npos)
    text.replace(power, 2, "e");
  std::ranges::replace(text, ',', '.');
  if (const std::size_t d = text.find_first_of("dD"); d != std::string::npos) text[d] = 'e';
  if (const std::size_t sign = text.size() - 4;
      text.size() > 5 && text.find_first_of("+-", 1) == sign && text.find('.') < sign &&
      text.find_first_of("eE") == std::string::npos) {
    text.insert(sign, "e");
  }
  return parse_decimal(text);
}

std::string csv_field(std::string_view text) {
  std::string field(text);
  if (field.find_first_of("=+-@\t") == 0 && !detail::parse_numeral(field)) field.insert(0, "'");
  if (field.find_first_of(",\"\n\r") == std::string::npos) return field;
  return '"' + boost::replace_all_copy(field, "\"", "\"\"") + '"';
}

std::string csv_line(const std::vector<std::string>& fields) {
  std::vector<std::string> quoted(fields.size());
  std::ranges::transform(fields, quoted.begin(), csv_field);
  return fmt::format("{}\n", fmt::join(quoted, ","));
}

std::vector<std::string> split_fields(std::string_view line, char separator) {
  std::vector<std::string> fields(1);
  bool quoted = false;
  for (std::size_t k = 0; k < line.size(); ++k) {
    const char c = line[k];
    if (c == '"' && quoted && line.substr(k).starts_with("\"\"")) {
      fields.back() += line[++k];
    } else if (c == '"') {
      quoted = !quoted;
    } else if (quoted || (c != separator && !(separator == ' ' && c == '\t'))) {
      fields.back() += c;
    } else if (separator != ' ' || !fields.back().empty()) {
      fields.emplace_back();
    }
  }
  for (std::string& field : fields) {
    boost::trim_if(field, [](char c) { return c == ' ' || c == '\t'; });
  }
  return fields;
}

}  // namespace wavemap
