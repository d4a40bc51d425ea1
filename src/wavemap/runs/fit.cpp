#include "wavemap/runs/fit.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <cmath>
#include <limits>
#include <utility>

#include "wavemap/analysis/convergence.hpp"
#include "wavemap/analysis/descent.hpp"
#include "wavemap/diagnostics/bubble.hpp"
#include "wavemap/io/detail/csv_table.hpp"
#include "wavemap/runs/detail/twin.hpp"
#include "wavemap/runs/stored_run.hpp"
#include "wavemap/settings/formula_data.hpp"

namespace wavemap {
namespace {

namespace fs = std::filesystem;

constexpr std::size_t fewest_rows = 5;  // for a fit of three unknowns

// Deep in a collapse t stops changing, and the time left does not.
double clock_at(const ScaleSeries& series, std::size_t row) {
  return series.time_left.empty() ? series.t[row] : -series.time_left[row];
}

// "line 7" of the table, or "row 6" of a series that has no file.
std::string name_of_row(const ScaleSeries& series, std::size_t row) {
  return row < series.lines.size() ? fmt::format("line {}", series.lines[row])
                                   : fmt::format("row {}", row + 1);
}

// A row that is a copy of an earlier one, as after a restart, changes nothing. Any other that does
// not advance in time contradicts some rows, and those cannot be fitted.
class OrderedSeries : public ScaleSeries {
 public:
  // It has a warning if rows were left out.
  explicit OrderedSeries(const ScaleSeries& given);

  // Throws InputError, which names the row at fault, if any in [begin, end) is contradicted. A
  // range that is too short for a fit may be so for that reason, and stands for all rows.
  void require_sound(std::size_t begin, std::size_t end) const;

 private:
  struct Conflict {
    std::size_t row;         // as given
    std::size_t begin, end;  // the rows that it contradicts, as kept
  };
  std::string fault_of(std::size_t row) const;

  const ScaleSeries& given_;
  std::vector<Conflict> conflicts_;
};

OrderedSeries::OrderedSeries(const ScaleSeries& given) : ScaleSeries(given), given_(given) {
  // Where the clock has too few digits, the falling scale still orders the rows.
  std::vector<std::pair<double, double>> order;
  std::vector<std::size_t> kept, left_out;
  for (std::size_t k = 0; k < given.scale.size(); ++k) {
    const std::pair here{clock_at(given, k), -given.scale[k]};
    const std::size_t count = order.size();
    if (!std::isfinite(here.first) || std::isnan(here.second)) {
      conflicts_.push_back({k, count, count});  // a gap, which matters between two fitted rows
    } else if (order.empty() || here > order.back()) {
      if (count > 0 && here.first == order.back().first) conflicts_.push_back({k, count, count});
      order.push_back(here);
      kept.push_back(k);
      continue;
    } else if (!std::ranges::binary_search(order, here)) {
      const auto first =
          std::ranges::lower_bound(order, here.first, {}, &std::pair<double, double>::first);
      conflicts_.push_back({k, static_cast<std::size_t>(first - order.begin()), count});
    }
    left_out.push_back(k);
  }
  if (left_out.empty()) return;

  const auto thin = [&](auto& column) {
    if (column.empty()) return;
    for (std::size_t k = 0; k < kept.size(); ++k) column[k] = column[kept[k]];
    column.resize(kept.size());
  };
  for (auto* column : {&t, &scale, &time_left, &speed}) thin(*column);
  thin(lines);
  warnings.push_back(
      fmt::format("{}, so it is left out{}; remove such rows", fault_of(left_out[0]),
                  left_out.size() > 1 ? fmt::format(", with {} more", left_out.size() - 1) : ""));
}

void OrderedSeries::require_sound(std::size_t begin, std::size_t end) const {
  for (const Conflict& conflict : conflicts_) {
    if (end >= begin + fewest_rows && (conflict.end <= begin || conflict.begin >= end)) continue;
    throw InputError(
        fmt::format("{}; keep one row for each time, in order and with enough digits, "
                    "or choose another window",
                    fault_of(conflict.row)));
  }
}

std::string OrderedSeries::fault_of(std::size_t row) const {
  const double clock = clock_at(given_, row);
  const bool has_values = std::isfinite(clock) && !std::isnan(given_.scale[row]);
  return fmt::format("{}, with {} = {} and scale = {}, {}", name_of_row(given_, row),
                     given_.time_left.empty() ? "t" : "time_left",
                     given_.time_left.empty() ? clock : -clock, given_.scale[row],
                     has_values ? "is no later than a row before it" : "lacks a number");
}

// Formats 1 and 2 have the scale of a bubble off the origin only as its two principal scales.
void read_principal_scales(ScaleSeries& series, const fs::path& file) {
  Columns table = read_columns(file, {"t", "scale_major", "scale_minor"});
  series.file = file;
  series.t = table["t"];
  for (std::size_t k = 0; k < series.t.size(); ++k) {
    const Bubble bubble{.scale_major = table["scale_major"][k],
                        .scale_minor = table["scale_minor"][k]};
    series.scale.push_back(bubble.scale(series.winding));
  }
}

// The rows up to a collapse, or the minimum of a bounce, while the grid resolves them.
std::size_t trusted_rows(const ScaleSeries& series) {
  const auto first_after = [&](double t) {
    return std::ranges::upper_bound(series.t, t) - series.t.begin();
  };
  const long all =
      series.run ? first_after(std::min(series.run->t_unresolved,
                                        series.collapsed() ? series.run->t_fate : series.run->t))
                 : std::ssize(series.t);
  return all == 0 ? 0
                  : std::min_element(series.scale.begin(), series.scale.begin() + all) -
                        series.scale.begin() + 1;
}

// The first row of the last descent, and the row after its last.
std::pair<std::size_t, std::size_t> rows_of_descent(const ScaleSeries& series) {
  const std::size_t end = trusted_rows(series);
  return {start_of_descent(std::span(series.scale).first(end)), end};
}

// The scale from which a table's fall is reckoned.
double unit_of(const ScaleSeries& series) {
  double largest = 0;
  for (const double scale : series.scale) {
    if (std::isfinite(scale)) largest = std::max(largest, scale);
  }
  return std::min(largest, 1.0);
}

// Checks the rows of the last descent that have these scales. One stray value in a table ends the
// descent, and with it the window, so this warns where that has happened.
std::vector<std::string> check_descent(const OrderedSeries& series, Scales scales, double reach) {
  const auto [begin, end] = rows_of_descent(series);
  std::size_t first = begin, last = end;
  while (first < end && series.scale[first] > scales.high) ++first;
  while (last > first && series.scale[last - 1] < scales.low) --last;
  series.require_sound(first, last);
  std::vector<std::string> warnings;
  if (begin > 0 && series.scale[begin] < reach) {
    warnings.push_back(
        fmt::format("the window is cut short at s = {:.3g}, since the scale does not fall at {}; "
                    "if that row is "
                    "at fault, remove it",
                    series.scale[begin], name_of_row(series, begin)));
  }
  if (!series.run && last == end && end < series.scale.size() && series.collapsed()) {
    warnings.push_back(fmt::format(
        "the window ends at {}, where the scale is least, though the table goes on; if that row is "
        "at fault, remove it",
        name_of_row(series, end - 1)));
  }
  return warnings;
}

// The result of `fit`. If that fails, the `doubts` may say why.
template <class Fit>
auto despite(const std::vector<std::string>& doubts, Fit fit) {
  const auto explained = [&](std::string message) {
    for (const std::string& doubt : doubts) message += ". Besides, " + doubt;
    return message;
  };
  try {
    return fit();
  } catch (const InputError& error) {
    throw InputError(explained(error.what()));
  } catch (const RunError& error) {
    throw RunError(explained(error.what()));
  }
}

// What is wrong with fitting any law of collapse to this series.
std::vector<std::string> doubts_about(const ScaleSeries& series,
                                      const std::vector<std::string>& of_window) {
  std::vector<std::string> doubts = series.warnings;
  doubts.insert(doubts.end(), of_window.begin(), of_window.end());
  if (series.run)
    doubts.insert(doubts.end(), series.run->warnings.begin(), series.run->warnings.end());
  const bool bounces = series.run ? series.run->ending() == Outcome::bounced
                                  : series.scale.back() >
                                        FateTracker::bounce_factor * std::ranges::min(series.scale);
  if (!series.collapsed() && (series.run || bounces)) {
    doubts.push_back(
        fmt::format("the run {}, so the fit describes no collapse; fit one that has collapsed",
                    bounces ? "bounces" : "ends before its outcome is known"));
  }
  return doubts;
}

void require_planar(const ScaleSeries& series) {
  if (!series.run || is_planar(series.run->settings)) return;
  throw InputError(
      "this law is that of wave maps from the plane to the sphere, and the run has another "
      "equation; "
      "use --model power");
}

double zero_of(const ScaleSeries& series, const Descent& descent) {
  return series.t[trusted_rows(series) - 1] + descent.time_left.back();
}

// Near a collapse equal times would show only the shift of T, and other rows would move the window.
std::optional<detail::TwinDescent> twin_descent(const ScaleSeries& series,
                                                const std::vector<double>& scales) {
  const fs::path file = series.file.parent_path() / "coarse.csv";
  if (!series.run || !series.run->completed()) return std::nullopt;
  const bool has_speeds = std::ranges::count(column_names(file), "speed") > 0;
  // A twin that failed at once has left no rows.
  Columns table = detail::if_possible([&] {
                    return has_speeds ? read_columns(file, {"t", "scale", "speed", "interval"})
                                      : read_columns(file, {"t", "scale"});
                  }).value_or(Columns{});
  ScaleSeries twin;
  twin.t = table["t"];
  twin.scale = table["scale"];
  twin.speed = table["speed"];
  if (series.collapsed() && has_speeds)
    twin.time_left = times_left(twin.scale, twin.speed, table["interval"]);
  Descent rising = descent_of(twin);
  if (rising.scale.size() < 4) return std::nullopt;
  detail::TwinDescent result{zero_of(OrderedSeries(twin), rising),
                             detail::twin_refinement(series.run->settings).ratio};
  for (auto* column : {&rising.scale, &rising.time_left, &rising.speed})
    std::ranges::reverse(*column);
  for (const double scale : scales) {
    result.time_left.push_back(interpolate(rising.scale, rising.time_left, scale));
    if (has_speeds) result.speed.push_back(interpolate(rising.scale, rising.speed, scale));
  }
  return result;
}

// The rows up to the end of a window. Deep in a collapse t has stopped changing, so the law is
// fitted in the time since `zero`.
struct FittedRows {
  std::vector<double> t, scale;
  double zero = 0;
  FitOptions options;
  std::vector<std::string> cuts = {};  // warnings that the window is not the one asked for
};

FittedRows rows_by_scale(const OrderedSeries& series, const std::optional<Scales>& window) {
  const Descent descent = descent_of(series);
  const std::vector<double>& scale = descent.scale;
  if (scale.size() < 2) {
    series.require_sound(0, 0);
    throw InputError("the grid resolves no part of this collapse; refine it");
  }
  // The last decade, or more if that has too few rows.
  const double fifth_last = scale[scale.size() - std::min(scale.size(), fewest_rows)];
  const Scales scales =
      window.value_or(Scales{scale.back(), std::max(10 * scale.back(), fifth_last)});
  FittedRows rows{{}, {}, zero_of(series, descent), {.relative = true}};
  rows.cuts = check_descent(series, scales, scales.high);
  for (std::size_t k = 0; k < scale.size() && scale[k] >= scales.low; ++k) {
    rows.t.push_back(-descent.time_left[k]);
    rows.scale.push_back(scale[k]);
  }
  const std::size_t first =
      std::ranges::lower_bound(rows.scale, scales.high, std::greater()) - rows.scale.begin();
  if (first == rows.t.size()) throw InputError("the last descent has no such scales");
  rows.options.from = rows.t[first];
  rows.options.to = rows.t.back();
  return rows;
}

FittedRows rows_by_time(const OrderedSeries& series, const FitWindow& window, bool relative) {
  FittedRows rows{series.t, series.scale, 0, {.relative = relative}};
  double& from = rows.options.from;
  double& to = rows.options.to;
  from = window.from.value_or(from);
  to = window.to.value_or(to);
  if (series.collapsed()) {
    // With one end given, the other is not the paper's.
    if (!window.to && from >= to)
      to = rows.t.at(std::max<std::size_t>(trusted_rows(series), 1) - 1);
    if (!series.time_left.empty() && series.time_left.back() < 1e-13 && to >= rows.t.back()) {
      rows.zero = rows.t.back();
      std::ranges::transform(series.time_left, rows.t.begin(), std::negate());
      from -= rows.zero;
      to = 0;
    }
  }
  if (from >= to)
    throw InputError(
        fmt::format("the window needs --from < --to, but they are {} and {}", from, to));
  // n Δt may miss the end by round-off, which fit_rate() allows for too.
  const std::size_t end =
      std::ranges::upper_bound(rows.t, to + 4e-16 * std::abs(to)) - rows.t.begin();
  series.require_sound(std::ranges::lower_bound(rows.t, from) - rows.t.begin(), end);
  rows.t.resize(end);
  rows.scale.resize(end);
  return rows;
}

// Gives the numbers their whole errors, and says what is wrong with those.
std::string quote_errors(SeriesFit& result, const ScaleSeries& series, const FittedRows& rows) {
  std::optional<detail::TwinDescent> twin = twin_descent(series, rows.scale);
  if (twin) twin->zero -= rows.zero;
  const auto [parts, drifting] =
      detail::errors_of(result.fit, rows.t, rows.scale, rows.options, twin);
  result.parts = parts;
  result.fit.T.value += rows.zero;
  ErrorParts& of_time = result.parts.at("T");
  of_time.scatter += 2 * std::numeric_limits<double>::epsilon() * std::abs(result.fit.T.value);
  // The run's own bar holds for T too, and is there even if the twin's rows are not.
  if (series.run && series.collapsed() && std::isfinite(series.run->t_fate_error))
    of_time.mesh = std::max(of_time.mesh.value_or(0), series.run->t_fate_error);
  for (const auto& [name, number] : detail::rate_numbers) {
    if (result.parts.contains(name)) (result.fit.*number).error = result.parts.at(name).sum();
  }
  if (!of_time.window) {
    return "the errors leave out the change with the window, since the law cannot be fitted in "
           "three windows up to its end; give more rows, or follow the collapse further";
  }
  if (drifting.empty()) return "";
  return fmt::format(
      "the fit has not settled, so its limit may lie outside the errors: the window still moves "
      "{}; follow the collapse further, or try another model",
      fmt::join(drifting, ", "));
}

// The laws of the paper and of Kim have the same unknowns, so their residuals can be compared.
std::string better_law(const RateFit& fit, const FittedRows& rows) {
  if (fit.model != RateModel::paper && fit.model != RateModel::kim) return "";
  FitOptions options = rows.options;
  options.model = fit.model == RateModel::paper ? RateModel::kim : RateModel::paper;
  const auto other = detail::if_possible([&] { return fit_rate(rows.t, rows.scale, options); });
  if (!other || !(fit.residual > 2 * other->residual)) return "";
  return fmt::format("another law fits better: the residual is {:.2g} times that of --model {}",
                     fit.residual / other->residual,
                     rate_model_names().at(static_cast<int>(options.model)));
}

std::string misfit_of(const SeriesFit& result, const ScaleSeries& series, double t_last) {
  double sum = 0;
  for (std::size_t k = 0; k < result.law.size(); ++k)
    sum += std::pow(std::log(result.law[k] / result.scale[k]), 2);
  const double misfit = std::sqrt(sum / static_cast<double>(result.law.size()));
  const double T = result.fit.T.value, t_end = series.run ? series.run->t_fate : series.t.back();
  if (!(misfit < 0.025)) {
    return fmt::format(
        "the law does not fit: it misses the scale by {:.0f}% on average; narrow the window{}",
        100 * misfit,
        !series.run || is_planar(series.run->settings) ? ", or try --model modulation" : "");
  }
  if (series.collapsed() && series.scale.back() < result.window.low / 10 &&
      std::abs(T - t_end) > 0.1 * (t_end - t_last) + 1e-15 * t_end) {
    return fmt::format(
        "the law does not fit beyond its window: the collapse comes at t = {:.9g}; move the window "
        "nearer to that",
        t_end);
  }
  return "";
}

// What is known against the law before any fit.
std::string objection_to(RateModel model, const ScaleSeries& series) {
  if (series.winding != 1 && model != RateModel::power) {
    return fmt::format(
        "this law is that of winding number 1, and the run has {}; use --model modulation",
        series.winding);
  }
  if (!series.run || model != RateModel::free) return "";
  return "the law's leading term misjudges the prefactor; use --model modulation";
}

}  // namespace

bool ScaleSeries::collapsed() const {
  if (run) return run->ending() == Outcome::collapsed;
  if (scale.empty()) return false;
  // One stray row must not hide the fall before it.
  const bool ends_deep = scale.back() <= FateTracker::bounce_factor * std::ranges::min(scale);
  return scale.back() <
         1e-3 * (ends_deep ? unit_of(*this) : std::min(scale[start_of_descent(scale)], 1.0));
}

ScaleSeries read_scale_series(const fs::path& source) {
  const StoredRun stored(source);
  ScaleSeries series;
  series.run = stored.summary();
  if (series.run) series.winding = std::abs(winding_of(series.run->settings));
  // If a bubble ended off the origin, the origin's scale says nothing of it.
  const bool at_origin = !series.run || series.run->at_origin;
  if (const auto shapes = stored.table("bubble");
      !at_origin && shapes && is_directory(source) && !stored.table("bubbles")) {
    read_principal_scales(series, *shapes);
    return series;
  }

  series.file =
      stored.table_with({"scale"}, at_origin ? StoredRun::Rows::most : StoredRun::Rows::sampled);
  auto [table, lines] =
      detail::read_table(series.file,
                         {{"t", "scale", "time_left", "speed"},
                          {"t", "scale", "time_left"},
                          {"scale", "time_left", "speed"},
                          {"scale", "time_left"},
                          {"t", "scale"}},
                         [&](const std::string& text) { series.warnings.push_back(text); });
  series.lines = std::move(lines);
  series.scale = table["scale"];
  series.speed = table["speed"];
  const auto finite = [](double x) { return std::isfinite(x); };
  if (std::ranges::all_of(table["time_left"], finite)) series.time_left = table["time_left"];
  series.t = table["t"];
  if (series.t.empty())  // then T is the zero of time
    std::ranges::transform(table["time_left"], std::back_inserter(series.t), std::negate());
  return series;
}

Descent descent_of(const ScaleSeries& given) {
  const OrderedSeries series(given);
  const auto [begin, end] = rows_of_descent(series);
  Descent descent;
  for (std::size_t k = begin; k < end; ++k) {
    descent.time_left.push_back(series.time_left.empty() ? series.t[end - 1] - series.t[k]
                                                         : series.time_left[k]);
    descent.scale.push_back(series.scale[k]);
    if (!series.speed.empty()) descent.speed.push_back(series.speed[k]);
  }
  return descent;
}

SeriesFit fit_series(const ScaleSeries& given, RateModel model, const FitWindow& window,
                     bool relative) {
  if (model != RateModel::power) require_planar(given);
  const OrderedSeries series(given);
  if (series.scale.size() < 2 ||
      (!window.from && !window.to && !window.scales && given.collapsed() && !series.collapsed()))
    series.require_sound(0, 0);  // the rows left out would change the choice of the window
  const bool by_time = window.from || window.to || (!window.scales && !series.collapsed());
  FittedRows rows =
      by_time ? rows_by_time(series, window, relative) : rows_by_scale(series, window.scales);
  rows.options.model = model;

  std::vector<std::string> causes = rows.cuts;
  if (series.winding != 1 && model != RateModel::power)
    causes.push_back(objection_to(model, series));
  const RateFit fit = despite(causes, [&] { return fit_rate(rows.t, rows.scale, rows.options); });
  SeriesFit result{fit, {}, {}, {}, {}, doubts_about(series, rows.cuts)};
  for (std::size_t k = rows.t.size() - fit.points; k < rows.t.size(); ++k) {
    result.time_left.push_back(fit.T.value - rows.t[k]);
    result.scale.push_back(rows.scale[k]);
    result.law.push_back(fit(rows.t[k]));
  }
  result.window = {result.scale.back(), result.scale.front()};
  const std::string of_errors = quote_errors(result, series, rows);

  // Each of these explains those after it, so only the first is given.
  for (const std::string& doubt :
       {objection_to(model, series), misfit_of(result, series, rows.zero + rows.t.back()),
        series.collapsed() ? better_law(fit, rows) : "", of_errors}) {
    if (doubt.empty()) continue;
    result.warnings.push_back(doubt);
    break;
  }
  return result;
}

ModulationFit fit_modulation(const ScaleSeries& given, const FitWindow& window) {
  require_planar(given);
  const OrderedSeries series(given);
  if (series.scale.size() < 2) series.require_sound(0, 0);
  const Descent descent = descent_of(series);
  std::optional<Scales> scales = window.scales;
  if (window.from || window.to) {
    const auto scale_at = [&](double t) {
      const std::size_t k = std::ranges::lower_bound(series.t, t) - series.t.begin();
      return series.scale[std::min(k, series.t.size() - 1)];
    };
    scales = {window.to ? scale_at(*window.to) : 0,
              window.from ? scale_at(*window.from) : FateTracker::never};
  }
  // The default window is a share of the whole descent, which in a table should start from afar.
  const double afar = series.run ? 0 : 1e-2 * unit_of(series);
  const std::vector<std::string> cuts =
      check_descent(series, scales.value_or(Scales{0, FateTracker::never}),
                    scales && std::isfinite(scales->high) ? scales->high : afar);
  const std::optional<detail::TwinDescent> twin = twin_descent(series, descent.scale);
  ModulationFit fit = despite(cuts, [&] {
    if (!twin) return fit_modulation(descent, series.winding, scales);
    const Descent coarse{twin->time_left, descent.scale, twin->speed};
    return fit_modulation(descent, series.winding, scales, coarse, twin->ratio);
  });
  const std::vector<std::string> doubts = doubts_about(series, cuts);
  fit.warnings.insert(fit.warnings.begin(), doubts.begin(), doubts.end());
  return fit;
}

}  // namespace wavemap
