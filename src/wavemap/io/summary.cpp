#include "wavemap/io/summary.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <nlohmann/json.hpp>

#include "wavemap/io/detail/stored.hpp"
#include "wavemap/io/experiment.hpp"
#include "wavemap/io/files.hpp"
#include "wavemap/io/provenance.hpp"

namespace wavemap {
namespace {

using Json = nlohmann::ordered_json;

constexpr std::array<std::pair<const char*, double Summary::*>, 9> measures{{
    {"scale_min", &Summary::scale_min},
    {"t_scale_min", &Summary::t_scale_min},
    {"scale_min_error", &Summary::scale_min_error},
    {"t_scale_min_error", &Summary::t_scale_min_error},
    {"t_fate", &Summary::t_fate},
    {"t_fate_error", &Summary::t_fate_error},
    {"t_unresolved", &Summary::t_unresolved},
    {"t", &Summary::t},
    {"turn", &Summary::turn},
}};

constexpr std::array<std::pair<const char*, double BubbleRecord::*>, 8> bubble_measures{{
    {"x", &BubbleRecord::x},
    {"y", &BubbleRecord::y},
    {"scale_min", &BubbleRecord::scale_min},
    {"t_scale_min", &BubbleRecord::t_scale_min},
    {"t_fate", &BubbleRecord::t_fate},
    {"t_first", &BubbleRecord::t_first},
    {"t_last", &BubbleRecord::t_last},
    {"turn", &BubbleRecord::turn},
}};

constexpr std::array end_names{"", "collapsed", "annihilated", "merged", "dissolved", "left"};

// In the order of Outcome, which starts with that of Fate.
constexpr std::array outcome_names{"undecided", "bounced", "collapsed", "failed", "interrupted"};
static_assert(static_cast<Outcome>(Fate::collapsed) == Outcome::collapsed);

Outcome outcome_named(const std::string& word) {
  const auto* name = std::ranges::find(outcome_names, word);
  return name == outcome_names.end() ? Outcome::undecided
                                     : static_cast<Outcome>(name - outcome_names.begin());
}

// Earlier formats lack some numbers.
double measure_in(const Json& json, const char* name) {
  return json.contains(name) && !json[name].is_null() ? json[name].get<double>()
                                                      : FateTracker::never;
}

Json bubble_as_json(const BubbleRecord& bubble) {
  Json json{{"id", bubble.id}, {"degree", bubble.degree}, {"outcome", to_text(bubble.outcome)}};
  for (const auto& [name, member] : bubble_measures) json[name] = bubble.*member;
  json["successor"] = bubble.successor == 0 ? Json() : Json(bubble.successor);
  json["end"] = bubble.end == BubbleEnd::none ? Json() : Json(to_text(bubble.end));
  json["oscillations"] = bubble.oscillations;
  return json;
}

BubbleRecord bubble_in(const Json& json) {
  BubbleRecord bubble{.id = json.at("id").get<int>(), .degree = json.at("degree").get<int>()};
  for (const auto& [name, member] : bubble_measures) bubble.*member = measure_in(json, name);
  bubble.outcome = fate_named(json.at("outcome").get<std::string>());
  bubble.successor = json.at("successor").is_null() ? 0 : json["successor"].get<int>();
  for (std::size_t k = 0; k < end_names.size(); ++k) {
    if (json.value("end", Json()) == end_names.at(k)) bubble.end = static_cast<BubbleEnd>(k);
  }
  bubble.oscillations = json.value("oscillations", 0);
  return bubble;
}

Json settings_as_json(const Settings& settings) {
  Json json;
  for (const Key& key : keys()) {
    const std::optional<Value> value = key.get(settings);
    if (!value) continue;
    std::visit([&](const auto& held) { json[key.name] = held; }, *value);
    if (key.type == Key::Type::integer) json[key.name] = json[key.name].get<int>();
  }
  for (const auto& [name, definition] : settings.let) {
    std::visit([&, &name = name](const auto& held) { json["let"][name] = held; }, definition);
  }
  return json;
}

Value as_value(const Json& json) {
  if (json.is_string()) return json.get<std::string>();
  if (json.is_array()) return json.get<std::vector<double>>();
  return json.get<double>();
}

}  // namespace

void Summary::record(const FateTracker& fate) {
  outcome = to_text(fate.fate());
  scale_min = fate.scale_min;
  t_scale_min = fate.t_scale_min;
  t_fate = fate.t_fate();
}

Outcome Summary::ending() const { return outcome_named(outcome); }

const char* to_text(Outcome outcome) { return outcome_names.at(static_cast<int>(outcome)); }

const char* to_text(Fate fate) { return to_text(static_cast<Outcome>(fate)); }

const char* to_text(BubbleEnd end) { return end_names.at(static_cast<int>(end)); }

Fate fate_named(const std::string& word) {
  const Outcome outcome = outcome_named(word);
  return outcome < Outcome::failed ? static_cast<Fate>(outcome) : Fate::undecided;
}

std::string to_json(const Summary& summary) {
  Json json{{"format", format_version}, {"outcome", summary.outcome}, {"message", summary.message}};
  json["warnings"] = summary.warnings;
  for (const auto& [name, member] : measures) json[name] = summary.*member;
  if (is_planar(summary.settings)) {
    json["degree"] = summary.degree;
    json["bubbles"] = Json::array();
  }
  for (const BubbleRecord& bubble : summary.bubbles)
    json["bubbles"].push_back(bubble_as_json(bubble));
  json["regriddings"] = summary.regriddings;
  json["energy_regrid"] = summary.energy_regrid;
  json["at_origin"] = summary.at_origin;
  json["steps"] = summary.steps;
  json["points"] = summary.points;
  json["timing"] = {
      {"seconds", summary.seconds}, {"threads", summary.threads}, {"processes", summary.processes}};
  json["version"] = version();
  json["commit"] = commit();
  json["compiler"] = compiler();
  if (!summary.program.empty()) json["program"] = summary.program;
  json["settings"] = settings_as_json(summary.settings);
  return json.dump(2, ' ', false, Json::error_handler_t::replace) + '\n';
}

double detail::number_named(const Summary& summary, const std::string& name) {
  const Json json = Json::parse(to_json(summary));
  std::vector<std::string> names;
  for (const auto& entry : json.items()) {
    if (entry.key() != "format" && (entry.value().is_number() || entry.value().is_null()))
      names.push_back(entry.key());
  }
  if (std::ranges::count(names, name) > 0) return measure_in(json, name.c_str());
  throw InputError(fmt::format("a summary has no number \"{}\"; there are {}", name.substr(0, 64),
                               fmt::join(names, ", ")),
                   {"on"});
}

Summary read_summary(const std::filesystem::path& folder) {
  const bool is_file = folder.extension() == ".json" && !is_directory(folder);
  const std::filesystem::path path = is_file ? folder : folder / "summary.json";
  const std::string text = read_text(path, std::size_t{1} << 28);
  try {
    const Json json = Json::parse(text);
    if (json.at("format").get<int>() > format_version)
      throw InputError("its format needs a newer wavemap");
    Summary summary;
    json.at("outcome").get_to(summary.outcome);
    json.at("message").get_to(summary.message);
    for (const auto& [name, member] : measures) summary.*member = measure_in(json, name);
    summary.degree = json.value("degree", 0);
    for (const Json& bubble : json.value("bubbles", Json::array()))
      summary.bubbles.push_back(bubble_in(bubble));
    summary.regriddings = json.value("regriddings", 0L);
    summary.energy_regrid = json.value("energy_regrid", 0.0);
    summary.program = json.value("program", "");
    summary.at_origin = json.value("at_origin", true);
    json.at("steps").get_to(summary.steps);
    json.at("points").get_to(summary.points);
    json.at("timing").at("seconds").get_to(summary.seconds);
    json.at("timing").at("threads").get_to(summary.threads);
    json.at("timing").at("processes").get_to(summary.processes);
    for (const auto& entry : json.at("settings").items()) {
      if (entry.key() == "method") {
        summary.settings.method = detail::stored_method(entry.value().get<std::string>());
        continue;
      }
      if (entry.key() != "let") {
        find_key(entry.key()).set(summary.settings, as_value(entry.value()));
        continue;
      }
      for (const auto& own : entry.value().items()) {
        auto& definition = summary.settings.let[own.key()];
        if (own.value().is_string()) definition = own.value().get<std::string>();
        if (own.value().is_number()) definition = own.value().get<double>();
      }
    }
    summary.settings = detail::as_stored(summary.settings);
    if (json.contains("warnings")) {
      json.at("warnings").get_to(summary.warnings);
    } else if (std::isfinite(summary.t_unresolved)) {  // all that format 1 recorded
      summary.warnings.push_back(fmt::format(
          "from t = {:.6g} the bubble is not resolved; refine the grid", summary.t_unresolved));
    }
    return summary;
  } catch (const std::exception& error) {
    throw InputError(fmt::format("{}: is not a run's summary: {}", path.string(), error.what()));
  }
}

}  // namespace wavemap
