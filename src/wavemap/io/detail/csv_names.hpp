// What the words of one line of a table can mean.
#pragma once

#include <map>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace wavemap::detail {

using Fields = std::vector<std::string>;

// Takes a decimal comma, a plus sign, Fortran's 1.0D-3 and 1.0-100, and Mathematica's 1.0`16*^-3.
// All of the text or nothing.
std::optional<double> parse_numeral(std::string text);

// The fields up to a trailing comment, without the empty ones that spreadsheets leave at the end.
Fields fields_of(std::string_view text, char separator);

// The words, whichever separator parts them.
Fields words_of(std::string_view text);

// The fields, where a unit in brackets belongs to the name before it.
Fields names_of(std::string_view text, char separator);

// A column's name without case, punctuation or unit, and under its usual synonym.
std::string plain_name(std::string name);

// Whether a word belongs to a sentence or a label, and so is no column's name.
bool is_prose(const std::string& word);

// The names by their numbers, if the line is like "[1]=r [2]=theta0", "data columns: 1:r 2:theta0"
// or "Column 1: r".
std::map<std::size_t, std::string> numbered_names(std::string_view text);

// Whether a name or unit holds "deg" or its sign.
bool says_degrees(std::string_view text);

// Whether word k is the unit, unlike those in "degree 1", "degrees of freedom" and "by 30 degrees".
bool is_unit_of_degrees(const Fields& words, std::size_t k, bool among_units);

}  // namespace wavemap::detail
