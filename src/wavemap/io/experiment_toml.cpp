// The TOML form of an Experiment.

#include <fmt/format.h>
#include <toml++/toml.h>

#include <algorithm>
#include <boost/algorithm/string/replace.hpp>
#include <locale>
#include <set>
#include <sstream>

#include "wavemap/io/detail/stored.hpp"
#include "wavemap/io/experiment.hpp"
#include "wavemap/io/files.hpp"

namespace wavemap {

namespace {

// The length of the string with which the text starts, or of what there is of it.
std::size_t string_length(std::string_view text) {
  const char quote = text[0];
  const std::string three(3, quote);
  const std::string closing = text.starts_with(three) ? three : std::string(1, quote);
  for (std::size_t k = closing.size(); k < text.size(); ++k) {
    if (text.substr(k).starts_with(closing)) {
      // A long string may end in quotes of its own.
      return closing == three ? std::min(text.find_first_not_of(quote, k), text.size()) : k + 1;
    }
    if (text[k] == '\n' && closing != three) return k;
    if (text[k] == '\\' && quote == '"') ++k;
  }
  return text.size();
}

// The text without its comments, which may be in any code page. Throws InputError for a key of so
// many dotted parts that the parser's recursion would exhaust the stack.
std::string screened(std::string_view text, const std::filesystem::path& file) {
  constexpr int most_dots = 8;
  std::string kept;
  for (int dots = 0; !text.empty();) {
    const char c = text[0];
    if (c == '#') {
      text.remove_prefix(std::min(text.find('\n'), text.size()));
      continue;
    }
    // Of what has no meaning here, a whole stretch is taken at once.
    const std::size_t length =
        c == '"' || c == '\''
            ? string_length(text)
            : std::clamp<std::size_t>(text.find_first_of("#\"'=,\n."), 1, text.size());
    kept += text.substr(0, length);
    text.remove_prefix(length);
    if (c == '=' || c == ',' || c == '\n') dots = 0;
    if (c == '.' && ++dots > most_dots) {
      throw InputError(
          fmt::format("{}:{}: has a key or value with more than {} dots; lines read "
                      "like amplitude = 0.4",
                      file.string(), std::ranges::count(kept, '\n') + 1, most_dots));
    }
  }
  return kept;
}

std::string quoted_for_toml(const std::string& word) {
  std::ostringstream text;
  text << toml::toml_formatter(toml::value(word), toml::format_flags::allow_unicode_strings);
  return text.str();
}

}  // namespace

class Experiment::TomlReader {
 public:
  TomlReader(Experiment& experiment, const std::filesystem::path& file)
      : experiment_(experiment), file_(file) {}

  void read(const toml::table& table, bool top) {
    // What is varied may be one of these names, so they come first.
    if (const toml::table* names = table["let"].as_table()) {
      for_each_entry(*names, [&](const std::string& name, const toml::node& node) {
        const Key about{name, "", "", Key::Type::formula, "a number, or a formula in quotes",
                        {},   {}};
        experiment_.define(name, value_of(about, node), origin(node));
      });
    }
    for_each_entry(table, [&](const std::string& name, const toml::node& node) {
      if (name == "let" && node.is_table()) return;
      if (name == "format") {
        if (const auto format = node.value_exact<std::int64_t>().value_or(0);
            format < 1 || format > format_version) {
          throw InputError(
              fmt::format("this release reads format = 1 to {}; a higher one needs a newer wavemap",
                          format_version));
        }
      } else if (name == "command") {
        experiment_.command_ = node.value_exact<std::string>().value_or("");
        if (!std::set<std::string>{"run", "critical", "converge", "compare"}.contains(
                experiment_.command_)) {
          throw InputError(R"(command must be "run", "critical", "converge" or "compare")");
        }
      } else if (name == "method" && node.is_string() && experiment_.is_stored_) {
        experiment_.settings_.method = detail::stored_method(node.as_string()->get());
      } else if (name == "data-digest" && node.is_string()) {
        experiment_.settings_.data_digest = node.as_string()->get();
      } else if (name == "vary" && node.is_string()) {
        experiment_.search_over(node.as_string()->get());
      } else if (name == "vary" && node.is_table()) {
        read_vary(*node.as_table(), false);
      } else if (name == "along") {
        if (!node.is_table() || node.as_table()->size() != 1)
          throw InputError("[along] is a table with one key and its list, such as n = [2, 3]");
        if (const std::string_view key = node.as_table()->cbegin()->first.str(); table["vary"][key])
          throw InputError(fmt::format("{} is varied twice, under [vary] and [along]", key));
        read_vary(*node.as_table(), true);
      } else if (name == "case" && node.is_array_of_tables()) {
        read_cases(*node.as_array());
      } else if (node.is_table() && (name != "quick" || !top)) {
        throw InputError(fmt::format(
            "unknown table [{}]; settings stand at the top of the file, above [let], [vary], "
            "[along], [[case]] and [quick]",
            name));
      } else if (!node.is_table()) {
        const Key& key = find_key(name);
        experiment_.assign(key, value_of(key, node), origin(node));
      }
    });
  }

 private:
  struct LocatedError : InputError {
    using InputError::InputError;
  };

  std::string origin(const toml::node& node) const {
    return fmt::format("{}:{}", file_.string(), node.source().begin.line);
  }

  // In the order of the file, and with the line put before any error.
  template <class Visit>
  void for_each_entry(const toml::table& table, Visit visit) const {
    std::vector<std::pair<std::string, const toml::node*>> entries;
    for (const auto& [name, node] : table) entries.emplace_back(name.str(), &node);
    std::ranges::sort(entries, {},
                      [](const auto& entry) { return entry.second->source().begin.line; });
    std::set<std::string> seen;
    for (const auto& [name, node] : entries) {
      try {
        if (!seen.insert(boost::replace_all_copy(name, "_", "-")).second)
          throw InputError(name + " is set twice; keep one");
        visit(name, *node);
      } catch (const LocatedError&) {
        throw;
      } catch (const InputError& error) {
        throw LocatedError(origin(*node) + ": " + error.what());
      }
    }
  }

  // Each type is read as what it is, so that the key can refuse a wrong one.
  Value value_of(const Key& key, const toml::node& node) const {
    if (const auto* real = node.as_floating_point()) return real->get();
    if (const auto* whole = node.as_integer()) return static_cast<double>(whole->get());
    if (const auto* text = node.as_string()) {
      const bool beside = key.name == "data-file" && !text->get().empty();
      return beside ? std::filesystem::absolute(file_.parent_path() / text->get()).string()
                    : text->get();
    }
    const toml::array* array = node.as_array();
    if (array == nullptr || !std::all_of(array->begin(), array->end(),
                                         [](const toml::node& item) { return item.is_number(); })) {
      std::ostringstream type;
      type << node.type();
      throw InputError(fmt::format("{} must be {}, not this {}", key.name, key.range, type.str()));
    }
    std::vector<double> list;
    for (const toml::node& item : *array) list.push_back(std::get<double>(value_of(key, item)));
    return list;
  }

  void read_vary(const toml::table& table, bool along) {
    for_each_entry(table, [&](const std::string& name, const toml::node& node) {
      const Key key = find_key(name, experiment_.settings_);
      if (!node.is_array()) {
        throw InputError(fmt::format("under [{}], {} takes a list such as [1, 2]",
                                     along ? "along" : "vary", name));
      }
      std::vector<Case> cases;
      for (const toml::node& item : *node.as_array()) {
        cases.push_back({{key.name, value_of(key, item)}});
      }
      if (along) return experiment_.add_along(key, cases, origin(node));
      experiment_.add_dimension(key.name, cases, origin(node));
    });
  }

  void read_cases(const toml::array& tables) {
    std::vector<Case> cases;
    for (const toml::node& table : tables) {
      Case& one = cases.emplace_back();
      for_each_entry(*table.as_table(), [&](const std::string& name, const toml::node& node) {
        const Key key = find_key(name, experiment_.settings_);
        Settings scratch = experiment_.settings_;
        key.set(scratch, one.emplace_back(key.name, value_of(key, node)).second);
      });
    }
    experiment_.add_dimension("[[case]]", cases, origin(tables));
  }

  Experiment& experiment_;
  const std::filesystem::path& file_;
};

void Experiment::read(const std::filesystem::path& file, bool quick) {
  const std::string text = read_text(file, std::size_t{1} << 20);
  if (text.empty()) {
    throw InputError(file.string() + ": is empty; for the default settings, name no file");
  }
  parse(text, file, quick);
}

void Experiment::parse(std::string_view text, const std::filesystem::path& file, bool quick) {
  toml::table table;
  try {
    table = toml::parse(screened(text, file));
  } catch (const toml::parse_error& error) {
    throw InputError(
        fmt::format("{}:{}: {} (lines read like amplitude = 0.4 or method = \"rk4\", in UTF-8)",
                    file.string(), error.source().begin.line, error.description()));
  }
  TomlReader(*this, file).read(table, true);
  if (const toml::table* preview = table["quick"].as_table()) {
    Experiment unused = *this;  // a slip under [quick] is reported whether or not it is wanted now
    TomlReader(quick ? *this : unused, file).read(*preview, false);
  }
}

std::string to_toml(const Settings& settings) { return to_toml(settings, "run"); }

std::string to_toml(const Settings& settings, const std::string& command) {
  std::ostringstream text;
  text.imbue(std::locale::classic());
  text << "format = " << format_version << "\ncommand = \"" << command << "\"\n";
  for (const Key& key : keys()) {
    std::optional<Value> value = key.get(settings);
    if (!value || key.name == "out" || (key.type == Key::Type::formula && to_text(*value).empty()))
      continue;
    if (command == "critical" && detail::leaves_resolution_open(settings) &&
        &key == &detail::resolution_key(settings))
      continue;
    // Read back, a relative path would be taken to start from this file.
    if (key.name == "data-file" && !settings.data_file.empty()) {
      value = std::filesystem::absolute(settings.data_file).string();
    }
    text << key.name << " = ";
    if (const auto* word = std::get_if<std::string>(&*value)) {
      text << quoted_for_toml(*word);
    } else {
      text << (key.type == Key::Type::list ? "[" + to_text(*value) + "]" : to_text(*value));
    }
    text << '\n';
  }
  if (!settings.data_digest.empty()) text << "data-digest = \"" << settings.data_digest << "\"\n";
  if (settings.vary != Settings{}.vary) text << "vary = " << quoted_for_toml(settings.vary) << '\n';
  if (!settings.let.empty()) text << "\n[let]\n";
  for (const auto& [name, definition] : settings.let) {
    const auto* formula = std::get_if<std::string>(&definition);
    text << name << " = "
         << (formula != nullptr ? quoted_for_toml(*formula) : to_text(std::get<double>(definition)))
         << '\n';
  }
  return text.str();
}

Settings from_toml(std::string_view text, const std::filesystem::path& file) {
  Experiment experiment;
  experiment.parse(text, file);
  return experiment.settings();
}

Settings detail::stored_from_toml(std::string_view text, const std::filesystem::path& file) {
  Experiment experiment;
  experiment.is_stored_ = true;
  experiment.parse(text, file);
  return as_stored(experiment.settings());
}

}  // namespace wavemap
