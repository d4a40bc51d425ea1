#include "wavemap/io/detail/csv_names.hpp"

#include <algorithm>
#include <boost/algorithm/string/case_conv.hpp>
#include <boost/algorithm/string/replace.hpp>
#include <cctype>
#include <initializer_list>
#include <locale>

#include "wavemap/io/csv.hpp"

namespace wavemap::detail {
namespace {

std::string in_lower_case(std::string_view text) {
  return boost::to_lower_copy(std::string(text), std::locale::classic());
}

bool is_among(std::initializer_list<std::string_view> words, std::string_view word) {
  return std::ranges::count(words, in_lower_case(word)) > 0;
}

// The number of a column as in "2", "2.", "2:name", "(2)" or "[2]=name", and what follows it.
std::optional<std::pair<std::size_t, std::string>> number_in(const std::string& word) {
  const std::size_t first = word.find_first_of("[(") == 0 ? 1 : 0;
  const std::size_t end = std::min(word.find_first_not_of("0123456789", first), word.size());
  const std::size_t name = std::min(word.find_first_not_of("]):=", end), word.size());
  if (end == first || end > 4 || (name == end && !is_among({"", "."}, word.substr(end)))) return {};
  return std::pair{std::stoul(word.substr(first)), name == end ? "" : word.substr(name)};
}

}  // namespace

Fields fields_of(std::string_view text, char separator) {
  Fields fields = split_fields(text.substr(0, text.find(" #")), separator);
  while (!fields.empty() && fields.back().empty()) fields.pop_back();
  return fields;
}

Fields words_of(std::string_view text) {
  std::string spaced(text);
  std::ranges::replace_if(
      spaced, [](char c) { return c == ',' || c == ';' || c == '|' || c == '"'; }, ' ');
  return fields_of(spaced, ' ');
}

Fields names_of(std::string_view text, char separator) {
  Fields names;
  bool in_unit = false;
  for (const std::string& field : fields_of(text, separator)) {
    if (separator == ' ' && !names.empty() && (in_unit || field.find_first_of("([") == 0)) {
      names.back() += ' ' + field;
    } else {
      names.push_back(field);
    }
    const std::size_t bracket = field.find_last_of("([])");
    if (bracket != std::string::npos) in_unit = field[bracket] == '(' || field[bracket] == '[';
  }
  return names;
}

std::string plain_name(std::string name) {
  for (const auto& [symbol, letters] :
       {std::pair{"θ", "theta"}, {"Θ", "theta"}, {"ϑ", "theta"}, {"₀", "0"}, {"₁", "1"}}) {
    boost::replace_all(name, symbol, letters);
  }
  std::string plain;
  for (const unsigned char c : name.substr(0, name.find_first_of("(["))) {
    if (std::isalnum(c) != 0) plain += static_cast<char>(std::tolower(c));
  }
  static const std::map<std::string, std::string> synonyms{
      {"time", "t"},       {"s", "scale"},       {"radius", "r"},
      {"theta", "theta0"}, {"thetat", "theta1"}, {"thetadot", "theta1"}};
  const auto synonym = synonyms.find(plain);
  return synonym == synonyms.end() ? plain : synonym->second;
}

bool is_prose(const std::string& word) {
  return is_among({"=", ":", "the", "of", "at", "in", "for", "with", "from", "and", "is", "are",
                   "vs", "vs.", "versus", "against", "columns", "fields", "variables"},
                  word);
}

std::map<std::size_t, std::string> numbered_names(std::string_view text) {
  std::map<std::size_t, std::string> names;
  bool may_start = true;  // only the line's start or a label comes before the first number
  for (const std::string& word : words_of(text)) {
    if (is_among({"column", "col", "col."}, word)) continue;
    const auto number = number_in(word);
    if (number && (names.empty() ? may_start : number->first > names.rbegin()->first)) {
      names.insert(*number);
    } else if (names.empty()) {
      may_start = word.ends_with(':');
    } else {
      std::string& name = names.rbegin()->second;
      name += name.empty() ? word : ' ' + word;
    }
  }
  // A time of day, or a row that was commented out, names nothing.
  std::erase_if(names, [](const auto& entry) {
    return entry.second.empty() || parse_numeral(entry.second.substr(0, entry.second.find(' ')));
  });
  return names;
}

bool says_degrees(std::string_view text) {
  return in_lower_case(text).find("deg") != std::string::npos ||
         text.find("°") != std::string_view::npos;
}

bool is_unit_of_degrees(const Fields& words, std::size_t k, bool among_units) {
  const std::string& word = words[k];
  const std::size_t start = word.find_last_of("([:=") + 1;  // 0 if there is none
  const std::string unit = word.substr(start, word.find_first_of(")]/*.", start) - start);
  if (!is_among({"deg", "degs", "degree", "degrees", "°"}, unit)) return false;
  if (unit != word && !word.ends_with('.')) return true;
  const std::string before = k > 0 ? words[k - 1] : "",
                    after = k + 1 < words.size() ? words[k + 1] : "";
  if ((parse_numeral(before) && before != "1") || is_among({"from", "not"}, before)) return false;
  const bool counted = parse_numeral(after) || is_among({"of", "=", "one", "two"}, after);
  if (is_among({"degree"}, unit))
    return !counted && (among_units || before == "in" || before.ends_with(':'));
  return among_units || !counted;
}

}  // namespace wavemap::detail
