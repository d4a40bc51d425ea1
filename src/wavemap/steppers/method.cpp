#include "wavemap/steppers/method.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <boost/algorithm/string/case_conv.hpp>
#include <cmath>
#include <deque>
#include <locale>
#include <mutex>

#include "wavemap/model/term.hpp"
#include "wavemap/steppers/detail/built_in.hpp"

namespace wavemap {
namespace {

using detail::rattle_method, detail::rk4_method;

// Rows are never removed, and a deque never moves them. The runs of a sweep read it side by side.
struct MethodTable {
  std::mutex mutex;
  std::deque<MethodInfo> rows{
      rattle_method("rattle", 2, 2, single_stage(), "the paper's constrained evolution"),
      rk4_method("rk4", {}, "the paper's free evolution"),
      rattle_method("rattle4", 4, 1.573, triple_jump(), "three Rattle steps: the triple jump"),
      detail::geodesic(),
      detail::geodesic4(),
      rk4_method("rk4-normalised", {.normalised = true}, "free; no term amplifies the violation"),
      rk4_method("rk4-discrete", {.discrete = true}, "free; the grid is no source of violation"),
      rk4_method("rk4-consistent", {.discrete = true, .normalised = true},
                 "free; neither source nor amplifier"),
      rk4_method("rk4-damped", {.damped = true}, "free; the violation is damped"),
      rk4_method("rk4-projected", {.projected = true}, "the step of rk4, and then a projection"),
      rk4_method("rk4-stabilised", {.discrete = true, .normalised = true, .damped = true},
                 "free; consistent, and the violation is damped")};
  const long built_in = std::ssize(rows);

  // The row of that name, which is made if there is none.
  Method place_of(const std::string& name) {
    detail::check_added_name("method", name);
    const auto place = std::ranges::find(rows, name, &MethodInfo::name) - rows.begin();
    if (place == std::ssize(rows)) rows.push_back({.name = name});
    return static_cast<Method>(place);
  }
};

MethodTable& method_table() {
  static MethodTable table;
  return table;
}

}  // namespace

Method add_method(MethodInfo method) {
  const auto require = [&](bool holds, const char* demand) {
    if (!holds) throw InputError(fmt::format("the method \"{}\" needs {}", method.name, demand));
  };
  require(method.make != nullptr, "a function that makes its stepper");
  require(method.order >= 1, "an order of 1 or more");
  require(method.stable_step > 0, "a stable step above 0");
  require(std::min({method.fields, method.plain_fields, method.laplacians}) >= 0,
          "numbers of fields and Laplacians that are not negative");
  MethodTable& table = method_table();
  const std::scoped_lock lock(table.mutex);
  const Method place = table.place_of(method.name);
  MethodInfo& row = table.rows[static_cast<int>(place)];
  require(row.make == nullptr, "another name, since the table has that one");
  row = std::move(method);
  return place;
}

std::vector<Method> methods() {
  MethodTable& table = method_table();
  const std::scoped_lock lock(table.mutex);
  std::vector<Method> all;
  for (int k = 0; k < std::ssize(table.rows); ++k) {
    if (table.rows[k].make) all.push_back(static_cast<Method>(k));
  }
  return all;
}

const MethodInfo& info_of(Method method) {
  MethodTable& table = method_table();
  const std::scoped_lock lock(table.mutex);
  return table.rows.at(static_cast<int>(method));
}

Method method_named(std::string_view name) {
  const std::string wanted = boost::to_lower_copy(std::string(name), std::locale::classic());
  for (const Method method : methods()) {
    if (info_of(method).name == wanted) return method;
  }
  throw InputError(fmt::format("method must be {}, not \"{}\"; a method of your own is known only "
                               "to the program that adds it",
                               detail::method_choices(), name.substr(0, 80)),
                   {"method"});
}

// [limits]
double stability_limit(Method method, int order, const MethodOptions& options) {
  // The fastest wave changes sign from node to node along both axes. Along each, only the odd
  // neighbours pull on it, so that ω² h² = 2 · 4 (c₁ + c₃).
  const Differences central = differences(order / 2);
  const double fastest = std::sqrt(8 * (central.second[1] + central.second[3]));
  const MethodInfo& info = info_of(method);
  const double limit =
      (info.stable_step_with ? info.stable_step_with(fastest, options) : info.stable_step) /
      fastest;
  const double digits = std::pow(10, 1 - std::floor(std::log10(limit)));
  return std::isfinite(limit) ? std::floor(limit * digits) / digits : limit;
}
// [limits]

Method detail::stored_method(std::string_view name) {
  MethodTable& table = method_table();
  const std::scoped_lock lock(table.mutex);
  return table.place_of(boost::to_lower_copy(std::string(name), std::locale::classic()));
}

bool detail::is_built_in(Method method) {
  return static_cast<int>(method) < method_table().built_in;
}

std::string detail::method_choices() {
  std::vector<std::string> names;
  for (const Method method : methods()) names.push_back(info_of(method).name);
  return fmt::format("one of {}", fmt::join(names, ", "));
}

}  // namespace wavemap
