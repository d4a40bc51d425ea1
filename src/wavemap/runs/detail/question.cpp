#include "wavemap/runs/detail/question.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <limits>
#include <numbers>

#include "wavemap/diagnostics/detail/thresholds.hpp"
#include "wavemap/diagnostics/tracker.hpp"
#include "wavemap/runs/detail/trial.hpp"

namespace wavemap::detail {
namespace {

// A bubble that misses zero has turned by more than this when it bounces.
constexpr double half_a_miss = std::numbers::pi / 2;

// The turn can pass a level smoothly, or jump across it where the least scale is 0. The product of
// the two vanishes in either case, and so tells how far the threshold is.
double excess_of(double value, const Summary& run) {
  const auto [name, level] = sought_level(run.settings.on);
  if (name == "turn" && run.ending() == Outcome::collapsed) return 0;
  const double number = number_named(run, name);
  if (!std::isfinite(number)) {
    throw InputError(
        fmt::format("the trial at {} = {} has no {}{}", run.settings.vary, value, name,
                    name == "turn"            ? ", since no bubble has formed by t-end"
                    : name.ends_with("error") ? ", since trials have no twins"
                                              : "; choose another bracket, or a later t-end"),
        {"on"});
  }
  const double excess =
      name == "turn" ? std::clamp(number - level, -1.0, 1.0) * run.scale_min : number - level;
  return excess == 0 ? std::numeric_limits<double>::min() : excess;
}

void check_level(const Settings& search) {
  const auto [name, level] = sought_level(search.on);
  number_named({.settings = search, .outcome = "", .message = ""}, name);
  if (name != "scale_min" || level > search.min_scale || !find_key("min-scale").applies(search))
    return;
  throw InputError(fmt::format("no run gets below min-scale = {}; lower that, or raise the level",
                               search.min_scale),
                   {"on", "min-scale"});
}

}  // namespace

Problem trial_at(Settings search, double value) {
  find_key(search.vary, search).set(search, value);
  if (search.vary == "amplitude") search.offset = 0;
  if (search.stop == Stop::never) search.stop = search.on.empty() ? Stop::fate : Stop::collapse;
  return runnable(search);
}

Trial trial_of(double value, const Summary& run) {
  Trial trial{value, static_cast<Fate>(run.ending()), run.t_fate, run.scale_min, run.warnings};
  if (!run.settings.on.empty()) {
    trial.excess = excess_of(value, run);
  } else if (trial.fate == Fate::undecided && run.settings.stop == Stop::collapse) {
    trial.fate = Fate::bounced;
    trial.t_fate = run.t;
    trial.warnings.emplace_back(
        "one end of the bracket has neither collapsed nor bounced, so this is the threshold of a "
        "collapse by t-end; raise t-end");
  }
  return trial;
}

std::string advice_on_ends(const Summary& low, const Summary& high) {
  if (low.ending() == Outcome::collapsed && high.ending() == Outcome::collapsed) return "";
  if (!low.settings.on.empty()) {
    const auto [name, level] = sought_level(low.settings.on);
    return fmt::format(", {}: {} is {:.6g} and {:.6g} there", level, name, number_named(low, name),
                       number_named(high, name));
  }
  const double change = std::abs(high.turn - low.turn);
  if (!(std::isfinite(change) && change > half_a_miss)) return "";
  return fmt::format(
      ". But their turns differ, {:.2f} and {:.2f}, so a collapse may lie between them; "
      "--on turn={:.1f} finds it",
      low.turn, high.turn, (low.turn + high.turn) / 2);
}

std::string doubt_on_bracket(const Summary& low, const Summary& high) {
  const BubbleRecord *one = least_of(low.bubbles), *other = least_of(high.bubbles);
  if (!low.settings.on.starts_with("turn=") || one == nullptr || other == nullptr ||
      low.ending() == Outcome::collapsed || high.ending() == Outcome::collapsed)
    return "";
  // No bubble is faster than light.
  const double reach = std::abs(one->t_scale_min - other->t_scale_min) +
                       threshold::touching * std::min(one->scale_min, other->scale_min);
  if (std::hypot(one->x - other->x, one->y - other->y) > reach)
    return "the turn changes here because another bubble has the least scale, so this is no "
           "collapse; look at the turn of each bubble in a run";
  if (std::abs(high.turn - low.turn) > half_a_miss || one->end != BubbleEnd::none) return "";
  return "the turn passes the level without a jump, so this is no collapse, and it may move with "
         "t-end; if you seek a jump, raise t-end";
}

void check_effect(const Key& key, const Problem& first, const Problem& second) {
  const bool unused = key.group == "Names" && !first.names.contains(key.name);
  if (!unused && (!key.applies || key.applies(first.given) || key.applies(second.given))) return;
  throw InputError(fmt::format("{} has no effect here, since it needs {}; name another with {}",
                               key.name, unused ? "a formula that uses it" : key.needs,
                               key.name == first.given.vary ? "--vary" : "--along"),
                   {"data"});
}

void check_search(const Settings& settings, Team& team) {
  const Problem first = trial_at(settings, settings.low);
  check_effect(find_key(settings.vary, settings), first, trial_at(settings, settings.high));
  if (!settings.on.empty()) check_level(settings);
  check_bracket(settings.low, settings.high);
  check_start(first, team);
}

}  // namespace wavemap::detail
