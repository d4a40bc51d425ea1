// The errors of a fitted law that its scatter does not show: those of the window and of the mesh.

#include <algorithm>
#include <cmath>

#include "wavemap/analysis/detail/limit.hpp"
#include "wavemap/analysis/rate_fit.hpp"

namespace wavemap::detail {
namespace {

// A fit to all of the rows.
std::optional<RateFit> refit(std::span<const double> t, std::span<const double> scale,
                             const FitOptions& like) {
  if (t.empty()) return std::nullopt;
  return if_possible([&] {
    return fit_rate(t, scale, {t.front(), t.back(), like.model, like.relative});
  });
}

// Fits of three windows in a row, of which the last is the deepest.
struct Ladder {
  std::array<RateFit, 3> fits;
  double factor = 0;  // by which the scale falls in each
};

std::optional<Ladder> ladder_with(double factor, std::span<const double> t,
                                  std::span<const double> scale, const FitOptions& options) {
  constexpr long fewest_steps = 4;
  Ladder ladder;
  long first = std::ssize(t) - 1;
  for (int rung = 1; rung <= 3; ++rung) {
    const long last = first;
    const double top = scale.back() * std::pow(factor, rung) * (1 - 1e-9);
    for (first = last - fewest_steps; first > 0 && scale[first] < top;) --first;
    if (first < 0) return std::nullopt;
    const long rows = last - first + 1;
    const auto fit = refit(t.subspan(first, rows), scale.subspan(first, rows), options);
    if (!fit) return std::nullopt;
    ladder.fits.at(3 - rung) = *fit;
  }
  ladder.factor = std::cbrt(scale[first] / scale.back());
  return ladder;
}

// It ends with the last row. Its windows are as long as that of the fit, which starts at row
// `first`, unless the fall of the scale is too short for that, or the law fails so far out.
std::optional<Ladder> ladder_for(std::size_t first, std::span<const double> t,
                                 std::span<const double> scale, const FitOptions& options) {
  double top = 0;  // looking back to the last maximum, over any noise
  for (std::size_t k = scale.size(); k-- > 0 && std::isfinite(scale[k]) && scale[k] > top / 1.5;)
    top = std::max(top, scale[k]);
  const double longest = std::min(scale[first] / scale.back(), std::cbrt(top / scale.back()));
  for (const double share : {1.0, 0.5, 0.25, 0.125}) {
    if (auto ladder = ladder_with(std::pow(longest, share), t, scale, options)) return ladder;
  }
  return std::nullopt;
}

struct WindowError {
  double bar;
  bool drifts;  // more slowly than the bar allows for
};

// [window]
// The scale of a window plays the part of a spacing. The error of T is at most proportional to it.
// The others are taken to fall as its fourth root. They may also settle as a power of ln s, whose
// changes to come add up to twice as much or more, so they get twice the bar.
WindowError window_error(const Ladder& ladder, Estimate RateFit::*number) {
  const auto& [outer, middle, inner] = ladder.fits;
  const bool is_time = number == &RateFit::T;
  const double round_off = is_time ? 0 : 1e-8 * (1 + std::abs((inner.*number).value));
  const double noise = 2 * std::hypot((middle.*number).error, (inner.*number).error) + round_off;
  const std::array values{(outer.*number).value, (middle.*number).value, (inner.*number).value};
  const Limit limit = limit_of(values, std::pow(ladder.factor, is_time ? 1 : 0.25), 1, noise);
  return {.bar = (is_time ? 1 : 2) * (limit.error - noise),
          .drifts = !limit.doubt.empty() || (!is_time && limit.order.value_or(1) < 1)};
}
// [window]

// The fits of the run and of its twin to the rows that both have, the twin's first.
std::optional<std::array<RateFit, 2>> fits_with(const TwinDescent& twin, std::size_t first,
                                                std::span<const double> t,
                                                std::span<const double> scale,
                                                const FitOptions& options) {
  std::vector<double> own_t, twin_t, shared;
  for (std::size_t k = first; k < t.size(); ++k) {
    if (!std::isfinite(twin.time_left[k])) continue;
    own_t.push_back(t[k]);
    twin_t.push_back(-twin.time_left[k]);
    shared.push_back(scale[k]);
  }
  const auto own = refit(own_t, shared, options);
  auto twins = refit(twin_t, shared, options);
  if (!own || !twins) return std::nullopt;
  twins->T.value += twin.zero;
  return std::array{*twins, *own};
}

}  // namespace

RateErrors errors_of(const RateFit& fit, std::span<const double> t, std::span<const double> scale,
                     const FitOptions& options, const std::optional<TwinDescent>& twin) {
  const std::size_t first = t.size() - fit.points;
  const std::optional<Ladder> ladder = ladder_for(first, t, scale, options);
  const auto meshes = twin ? fits_with(*twin, first, t, scale, options) : std::nullopt;
  RateErrors errors;
  for (const auto& [name, number] : rate_numbers) {
    const auto [value, standard_error] = fit.*number;
    const bool is_fixed = number == &RateFit::prefactor &&
                          (fit.model == RateModel::paper || fit.model == RateModel::kim);
    if (std::isnan(value) || is_fixed) continue;
    ErrorParts& parts = errors.parts[name];
    parts.scatter = 2 * standard_error;
    if (twin && meshes) {
      const std::array values{(meshes->front().*number).value, (meshes->back().*number).value};
      parts.mesh = limit_of(values, twin->ratio, 2).error;  // no scheme has a lower order
    }
    if (!ladder) continue;
    const auto [bar, drifts] = window_error(*ladder, number);
    parts.window = std::abs(value - (ladder->fits.back().*number).value) + bar;
    if (drifts) errors.drifting.emplace_back(name);
  }
  return errors;
}

}  // namespace wavemap::detail
