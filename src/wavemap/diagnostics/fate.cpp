#include "wavemap/diagnostics/fate.hpp"

#include <algorithm>
#include <cmath>

namespace wavemap {

double arrival_time(std::span<const double> r, std::span<const double> within) {
  return r[std::ranges::lower_bound(within, 0.99 * within.back()) - within.begin()];
}

void FateTracker::observe(double t, double scale, double alignment) {
  if (t_collapse < never) return;
  const auto crossing = [&](double before, double now, double level) {
    return std::isfinite(now - before) ? std::lerp(last_t, t, (level - before) / (now - before))
                                       : t;
  };
  if (scale < scale_min) {
    scale_min = scale;
    t_scale_min = t;
  }
  // [fate]
  if (alignment < collapse_alignment) {
    t_collapse = crossing(last_alignment, alignment, collapse_alignment);
  } else if (t >= arrival && scale < trough) {
    trough = scale;
    t_bounce = never;
  } else if (scale > bounce_factor * trough && t_bounce == never) {
    t_bounce = crossing(last_scale, scale, bounce_factor * trough);
  }
  // [fate]
  last_t = t;
  last_scale = scale;
  last_alignment = alignment;
}

void FateTracker::collapse(double t) { t_collapse = std::min(t_collapse, t); }

Fate FateTracker::fate() const {
  if (t_collapse < never) return Fate::collapsed;
  return t_bounce < never ? Fate::bounced : Fate::undecided;
}

}  // namespace wavemap
