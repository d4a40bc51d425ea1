#include "wavemap/settings/keys.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <boost/algorithm/string/trim.hpp>
#include <cctype>
#include <cmath>
#include <numeric>

#include "wavemap/errors.hpp"
#include "wavemap/settings/detail/decimal.hpp"

namespace wavemap {
namespace {

std::size_t edit_distance(std::string_view a, std::string_view b) {
  std::vector<std::size_t> row(b.size() + 1);
  std::iota(row.begin(), row.end(), 0);
  for (const unsigned char letter : a) {
    std::size_t diagonal = row[0]++;
    for (std::size_t j = 1; j < row.size(); ++j) {
      const bool same = std::tolower(letter) == std::tolower(static_cast<unsigned char>(b[j - 1]));
      const std::size_t best = std::min({diagonal + (same ? 0 : 1), row[j] + 1, row[j - 1] + 1});
      diagonal = row[j];
      row[j] = best;
    }
  }
  return row.back();
}

// Always decimal, whatever the locale, and the whole text or nothing.
double to_number(const Key& key, std::string_view text) {
  const std::string_view digits = text.starts_with('+') ? text.substr(1) : text;
  const std::optional<double> number = detail::parse_decimal(std::string(digits));
  if (!number) {
    throw InputError(fmt::format("{} must be {}, not \"{}\"", key.name, key.range, text),
                     {key.name});
  }
  return *number;
}

}  // namespace

std::string nearest_word(std::string_view word, const std::vector<std::string>& candidates) {
  const std::string_view start = word.substr(0, 64);
  // A word that was cut short, such as "amp", is nearer to its whole than any count of edits says.
  const auto distance = [&](const std::string& candidate) {
    return start.size() > 2 && candidate.starts_with(start) ? 0 : edit_distance(start, candidate);
  };
  return candidates.empty() ? "" : std::ranges::min(candidates, {}, distance);
}

const Key& find_key(std::string_view name) {
  std::string wanted(name);
  std::ranges::replace(wanted, '_', '-');
  for (const Key& key : keys()) {
    if (key.name == wanted) return key;
  }
  std::vector<std::string> names;
  for (const Key& key : keys()) names.push_back(key.name);
  throw InputError(fmt::format("unknown key \"{}\"; did you mean \"{}\"?", name.substr(0, 64),
                               nearest_word(wanted, names)));
}

Key find_key(std::string_view name, const Settings& settings) {
  const std::string own(name.starts_with("let.") ? name.substr(4) : name);
  if (!settings.let.contains(own)) {
    if (own != name) throw InputError(fmt::format("[let] defines no \"{}\"", own.substr(0, 64)));
    return find_key(name);
  }
  Key key{own, "Names", "", Key::Type::number, "a finite number", {}, {}};
  key.get = [own](const Settings& from) {
    return std::visit([](const auto& held) { return Value(held); }, from.let.at(own));
  };
  key.set = [own](Settings& to, const Value& value) {
    const double* number = std::get_if<double>(&value);
    if (number == nullptr || !std::isfinite(*number)) {
      throw InputError(fmt::format("{} must be a finite number here, not {}", own, to_text(value)),
                       {own});
    }
    to.let[own] = *number;
  };
  return key;
}

bool is_default(const Key& key, const Settings& settings) {
  // These three have defaults that depend on the other settings.
  Settings unset = settings;
  if (key.name == "cfl") {
    unset.cfl.reset();
  } else if (key.name == "order") {
    unset.order.reset();
  } else if (key.name == "growth") {
    unset.growth = usual_growth;
  } else {
    unset = {};
  }
  return key.get(settings) == key.get(unset);
}

std::string to_text(const Value& value) {
  if (const auto* number = std::get_if<double>(&value)) return fmt::format("{}", *number);
  if (const auto* text = std::get_if<std::string>(&value)) return *text;
  return fmt::format("{}", fmt::join(std::get<std::vector<double>>(value), ","));
}

detail::Level detail::sought_level(const std::string& on) {
  const std::size_t equals = std::min(on.find('='), on.size());
  const std::string level = boost::trim_copy(on.substr(std::min(equals + 1, on.size())));
  const double value = parse_decimal(level.substr(level.starts_with('+') ? 1 : 0)).value_or(NAN);
  if (std::isfinite(value)) return {boost::trim_copy(on.substr(0, equals)), value};
  throw InputError(
      fmt::format("on must be a name and a finite level, such as turn=3.14, not \"{}\"", on),
      {"on"});
}

Value from_text(const Key& key, std::string_view text) {
  if (key.type == Key::Type::choice || key.type == Key::Type::path ||
      key.type == Key::Type::formula)
    return std::string(text);
  if (key.type != Key::Type::list) return to_number(key, text);
  std::vector<double> list;
  while (!text.empty()) {
    const std::size_t comma = std::min(text.find(','), text.size());
    list.push_back(to_number(key, text.substr(0, comma)));
    text.remove_prefix(std::min(comma + 1, text.size()));
  }
  return list;
}

}  // namespace wavemap
