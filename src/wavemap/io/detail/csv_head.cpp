// The layout of a table: where its rows begin, what parts their fields, and which of the lines
// above them is the header, gives units, or is only a remark. The rule is in docs/formats.md.

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <numeric>
#include <optional>
#include <set>
#include <tuple>

#include "wavemap/io/detail/csv_names.hpp"
#include "wavemap/io/detail/csv_table.hpp"
#include "wavemap/settings/keys.hpp"

namespace wavemap::detail {
namespace {

using Places = std::vector<std::size_t>;

// In the order in which they are tried: a comma may also be a decimal mark, and a space padding.
constexpr std::string_view separators = ";\t|, ";

bool is_numeral(const std::string& field) { return parse_numeral(field).has_value(); }

Fields plain_names(Fields names) {
  for (std::string& name : names) name = plain_name(name);
  return names;
}

// The first place of each wanted name that is there.
Places places_among(const Fields& plain, const Fields& wanted) {
  Places places;
  for (const std::string& name : wanted) {
    const auto found = std::ranges::find(plain, plain_name(name));
    if (found != plain.end()) places.push_back(found - plain.begin());
  }
  return places;
}

// The stretches of a sentence that could be lists of names.
std::vector<Fields> lists_in(const Fields& words) {
  std::vector<Fields> lists(1);
  for (const std::string& word : words) {
    if (!is_prose(word)) lists.back().push_back(word);
    if (is_prose(word) || word.ends_with(':')) lists.emplace_back();
  }
  return lists;
}

// The lines above the first row.
class TableHead {
 public:
  explicit TableHead(std::vector<Fields> choices) : choices_(std::move(choices)) {}

  void add(const TableLine& line) {
    lines_.push_back(line);
    std::vector texts{line.text};
    if (const std::size_t label = line.text.find_first_of(":="); label != std::string_view::npos)
      texts.push_back(line.text.substr(label + 1));
    for (const std::string_view text : texts) {
      for (const char separator : separators) {
        const Fields names = names_of(text, separator);
        const std::vector<Fields> lists =
            separator == ' ' ? lists_in(names) : std::vector<Fields>{names};
        // A plain header may have a column that is called "in".
        if (lists.size() > 1 && !line.comment) add_reading(line, names, true, false);
        for (const Fields& list : lists)
          add_reading(line, list, separator == ' ', lists.size() == 1);
      }
    }
  }

  // Whether a line so far could be a whole header.
  bool names_a_choice() const { return names_a_choice_; }

  // `width` is the number of fields in the first row, or 0 if there is no row. Without a header the
  // columns are placed by position, whatever the width.
  TableLayout place(std::size_t width) const {
    const Fields& wanted = choice_for(width);
    const std::optional<Reading> found = header(wanted, width);
    TableLayout layout{wanted, Places(wanted.size()), wanted.size(), false};
    if (found) {
      layout = {wanted, places_among(found->plain, wanted), found->names.size(), true};
      for (const std::string& name : wanted) {
        const long count = std::ranges::count(found->plain, plain_name(name));
        if (count == 1) continue;
        throw LineFault{
            found->line.number,
            count > 1
                ? fmt::format("has {} columns that could be \"{}\"; keep one", count, name)
                : fmt::format("has no column \"{}\"; the nearest is \"{}\", of {}", name,
                              nearest_word(name, found->names), fmt::join(found->names, ", "))};
      }
    } else {
      if (width > 0) refuse_position(wanted, width);
      std::iota(layout.places.begin(), layout.places.end(), 0);
    }
    refuse_degrees(wanted, layout.places, std::min(width, layout.width), found);
    return layout;
  }

 private:
  // One way to take a line, or all numbered names together, as a list of columns.
  struct Reading {
    TableLine line;
    Fields names, plain;
    bool spaced = false;    // only spaces part the names, so any word may belong to a remark
    bool whole = false;     // the line holds nothing else
    bool numbered = false;  // the names say where they belong
  };

  bool asks_for_any(const Fields& plain) const {
    return std::ranges::any_of(
        choices_, [&](const Fields& one) { return !places_among(plain, one).empty(); });
  }

  void add_reading(const TableLine& line, Fields names, bool spaced, bool whole) {
    Fields plain = plain_names(names);
    if (!asks_for_any(plain)) return;
    for (const Fields& choice : choices_)
      names_a_choice_ = names_a_choice_ || places_among(plain, choice).size() == choice.size();
    whole = whole && std::ranges::none_of(names, is_numeral);
    readings_.push_back({line, std::move(names), std::move(plain), spaced, whole});
  }

  // The numbers may be spread over several lines, and Carpet names some columns a second time.
  std::optional<Reading> numbered(std::size_t width) const {
    std::optional<Reading> all;
    for (const TableLine& line : lines_) {
      for (const auto& [number, name] : numbered_names(line.text)) {
        if (number > width && !asks_for_any({plain_name(name)})) continue;
        if (!all) all = {line, Fields(width + 1), {}};
        if (number >= all->names.size()) all->names.resize(number + 1);
        if (!asks_for_any({plain_name(all->names[number])})) all->names[number] = name;
      }
    }
    if (!all) return all;
    Fields& names = all->names;
    const bool from_zero = !names.front().empty() && names.back().empty();
    names.erase(from_zero ? names.end() - 1 : names.begin());
    all->plain = plain_names(names);
    all->whole = std::ranges::count(names, "") == 0;
    all->numbered = true;
    return all;
  }

  std::optional<Reading> header(const Fields& wanted, std::size_t width) const {
    // The most names; then one for each column; then no comment. Nothing, if it is only a remark.
    const auto rank =
        [&](const Reading& one) -> std::optional<std::tuple<std::size_t, bool, bool>> {
      const Places places = places_among(one.plain, wanted);
      if (places.empty()) return std::nullopt;
      const auto [first, last] = std::ranges::minmax(places);
      const bool firm = !one.line.comment || width == 0, complete = places.size() == wanted.size();
      const bool exact = firm && complete ? last < width : one.names.size() == width;
      // Words to spare could stand before the names as well as after them.
      const bool anchored = !one.spaced || one.names.size() <= width || first == 0;
      const bool by_chance = 2 * places.size() < wanted.size() && first < wanted.size() &&
                             one.plain[first] == plain_name(wanted[first]);
      if (complete ? firm || one.numbered || (last < width && anchored)
                   : one.whole && (firm || (exact && !by_chance)))
        return std::tuple{places.size(), exact, !one.line.comment};
      return std::nullopt;
    };

    std::optional<Reading> best = numbered(width);
    auto to_beat = best ? rank(*best) : std::nullopt;
    const Reading* rival = nullptr;
    for (const Reading& one : readings_) {
      const auto own = rank(one);
      if (!own || own < to_beat || (own == to_beat && one.line.number == best->line.number))
        continue;
      if (own > to_beat || !one.line.comment) {  // titles come before a header
        best = one;
        to_beat = own;
        rival = nullptr;
      } else if (places_among(one.plain, wanted) != places_among(best->plain, wanted)) {
        rival = &one;
      }
    }
    if (rival != nullptr && places_among(rival->plain, wanted).size() == wanted.size()) {
      throw LineFault{
          rival->line.number,
          fmt::format("names the columns in another order than line {}; keep one header",
                      best->line.number)};
    }
    return to_beat ? best : std::nullopt;
  }

  const Fields& choice_for(std::size_t width) const {
    for (const Fields& choice : choices_) {
      const std::optional<Reading> found = header(choice, width);
      if (found && places_among(found->plain, choice).size() == choice.size()) return choice;
    }
    return choices_.back();
  }

  // A remark is no header, but it may cast doubt on the order.
  void refuse_position(const Fields& wanted, std::size_t width) const {
    for (const TableLine& line : lines_) {
      const Fields words = plain_names(words_of(line.text));
      const Places places = places_among(words, wanted);
      // "y against x" says nothing of the order of the columns.
      const bool of_a_plot = !places_among(words, {"vs", "versus", "against", "function"}).empty();
      if (places.size() < wanted.size() || of_a_plot ||
          (std::ranges::is_sorted(places) && width == wanted.size()))
        continue;
      throw LineFault{line.number,
                      fmt::format("mentions {}, but does not list the {} columns; add a "
                                  "header that does",
                                  fmt::join(wanted, ", "), width)};
    }
  }

  void refuse_degrees(const Fields& wanted, const Places& places, std::size_t width,
                      const std::optional<Reading>& header) const {
    Places angles;
    for (std::size_t k = 0; k < wanted.size(); ++k) {
      if (plain_name(wanted[k]).starts_with("theta") && !says_degrees(wanted[k]))
        angles.push_back(places[k]);
    }
    for (const std::size_t k : angles) {
      if (header && says_degrees(header->names[k]))
        throw LineFault{
            header->line.number,
            fmt::format("gives \"{}\" in degrees; convert it to radians", header->names[k])};
    }
    for (const TableLine& line : lines_) {
      const int past_header = header ? line.number - header->line.number : -1;
      if (angles.empty() || (past_header == 0 && header->whole && header->names.size() == width))
        continue;
      Fields words = words_of(line.text);
      if (!words.empty() && words[0].ends_with(':')) words.erase(words.begin());
      // A word for each column is a line of units, and those of the other columns do not matter.
      const bool are_units = words.size() == width && std::ranges::none_of(words, is_prose);
      const bool converted = line.text.find(" to rad") != std::string_view::npos;
      for (std::size_t k = 0; k < words.size() && !converted; ++k) {
        if (are_units && std::ranges::count(angles, k) == 0) continue;
        if (past_header > 0 && !line.comment ? says_degrees(words[k])
                                             : is_unit_of_degrees(words, k, are_units))
          throw LineFault{line.number, "gives a unit of degrees; convert the angles to radians"};
      }
    }
  }

  std::vector<Fields> choices_;
  std::vector<TableLine> lines_;
  std::vector<Reading> readings_;
  bool names_a_choice_ = false;
};

// The separator that makes a row of numbers of the line, with the most numbers in it.
std::optional<char> row_separator(const TableLine& line, bool after_header) {
  std::optional<char> best;
  long most = after_header ? 0 : 1;
  for (const char separator : separators) {
    const Fields fields = fields_of(line.text, separator);
    const long count = std::ranges::count_if(fields, is_numeral);
    const bool all = count == std::ssize(fields);
    if (all && count > 1) return separator;
    // Under a header a row may hold text too. Without one, it must at least start with a number.
    if (count > most &&
        (after_header || (is_numeral(fields[0]) && 2 * count > std::ssize(fields)))) {
      most = count;
      best = separator;
    }
  }
  return best;
}

// R and pandas write a name before each row, and none for that column in the header. The names
// differ, and are words or whole numbers. Decimal commas would not add just one field to each row.
bool has_row_names(const TableLayout& layout) {
  std::set<std::string> seen;
  for (const TableLine& row : layout.rows) {
    const Fields fields = fields_of(row.text, layout.separator);
    if (fields.size() != layout.width + 1 || !seen.insert(fields[0]).second) return false;
    const bool whole = fields[0].find_first_not_of("0123456789") == std::string::npos;
    if (is_numeral(fields[0]) && !whole) return false;
  }
  return true;
}

// Columns that no header names must be just those that are wanted.
void check_unnamed(const TableLayout& layout, std::size_t width, const TableLine* above) {
  if (above != nullptr && !above->comment &&
      fields_of(above->text, layout.separator).size() == width) {
    throw LineFault{above->number,
                    fmt::format("looks like a header, but names none of the columns {}; rename "
                                "them, or put # before it",
                                fmt::join(layout.names, ", "))};
  }
  if (width == layout.width) return;
  throw LineFault{layout.rows[0].number,
                  fmt::format("has {} fields and no header names them; add one with {}", width,
                              fmt::join(layout.names, ", "))};
}

}  // namespace

TableLayout layout_of(std::span<const TableLine> lines, const std::vector<Fields>& choices) {
  TableHead head(choices);
  for (std::size_t k = 0; k < lines.size() && k < 1000; head.add(lines[k++])) {
    const std::optional<char> separator =
        lines[k].comment ? std::nullopt : row_separator(lines[k], head.names_a_choice());
    if (!separator) continue;
    const std::size_t width = fields_of(lines[k].text, *separator).size();
    TableLayout layout = head.place(width);
    layout.separator = *separator;
    layout.rows.assign(lines.begin() + static_cast<long>(k), lines.end());
    std::erase_if(layout.rows, [](const TableLine& line) { return line.comment; });
    if (!layout.by_name) {
      check_unnamed(layout, width, k > 0 ? &lines[k - 1] : nullptr);
    } else if (has_row_names(layout)) {
      ++layout.width;
      for (std::size_t& place : layout.places) ++place;
    }
    return layout;
  }
  return head.place(0);  // a header at fault may be why no row was found
}

}  // namespace wavemap::detail
