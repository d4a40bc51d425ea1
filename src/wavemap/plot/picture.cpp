#include "wavemap/plot/picture.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <cmath>

#include "wavemap/diagnostics/detail/finder.hpp"
#include "wavemap/evolve/setup.hpp"
#include "wavemap/grid/ghosts.hpp"
#include "wavemap/grid/stencil.hpp"
#include "wavemap/io/snapshot.hpp"

namespace wavemap {

namespace {

struct StoredState {
  explicit StoredState(const std::filesystem::path& file)
      : info(read_snapshot_info(file)),
        grid(make_grid(info.settings, info.history.focus)),
        state(read_snapshot(file, grid)) {
    fill_ghosts(grid, state.q, detail::Probe::ghost_depth(grid));
  }

  SnapshotInfo info;
  Grid grid;
  State state;
};

// The nodes that a pixel covers along one axis, or else the nearest one.
struct Covered {
  Range nodes;
  bool mirrored;
};

Covered nodes_under(const Axis& axis, double centre, double width) {
  const bool mirrored = axis.extent().domain == Domain::quarter && centre < 0;
  const double at = mirrored ? -centre : centre;
  const std::vector<double>& x = axis.x();
  const auto first_from = [&](double place) {
    return static_cast<int>(std::ranges::lower_bound(x, place) - x.begin());
  };
  const Range inside{first_from(at - width / 2), first_from(at + width / 2)};
  if (inside.size() > 0) return {inside, mirrored};
  const int after = std::clamp(inside.begin, 1, axis.points() - 1);
  const int nearest = x[after] - at < at - x[after - 1] ? after : after - 1;
  return {{nearest, nearest + 1}, mirrored};
}

HeatMap pixels_of(const Grid& grid, const State& state, Quantity quantity, HeatMap heat) {
  const auto value = [&](int i, int j) {
    if (quantity != Quantity::energy_density) return state.q(i, j).w;
    return on_target(state.target, [&]<class S>(S) {
      return detail::scalar::WaveMap<S>::energy(Stencil(grid, state.q, j).gradient2_on<S>(i),
                                                state.p(i, j)) +
             (state.has_terms() ? state.energy_of_terms({grid, j, {i, i + 1}, state.q.row(j)})[0]
                                : 0);
    });
  };
  // A narrow feature stands out from the background, which the domain's corner shows.
  const int last = grid.points() - 1;
  const double background = quantity == Quantity::energy_density ? 0 : value(last, last);
  const double width = 2 * heat.half_side / (heat.pixels - 1);
  for (int row = 0; row < heat.pixels; ++row) {
    const Covered up = nodes_under(grid.y_axis(), heat.y - heat.half_side + row * width, width);
    for (int column = 0; column < heat.pixels; ++column) {
      const Covered across =
          nodes_under(grid.axis(), heat.x - heat.half_side + column * width, width);
      int best_i = across.nodes.begin, best_j = up.nodes.begin;
      double best = value(best_i, best_j);
      for (int j = up.nodes.begin; j < up.nodes.end; ++j) {
        for (int i = across.nodes.begin; i < across.nodes.end; ++i) {
          if (!(std::abs(value(i, j) - background) > std::abs(best - background))) continue;
          best = value(best_i = i, best_j = j);
        }
      }
      heat.values.push_back(best);
      if (quantity != Quantity::map) continue;
      Vec3 q = state.q(best_i, best_j);
      if (across.mirrored) q = reflect(grid.x_parity(), q);
      if (up.mirrored) q = reflect(Grid::y_parity(), q);
      heat.hues.push_back(std::atan2(q.v, q.u));
    }
  }
  heat.colour.label = std::array{"w", "energy density", "w (the hue is the azimuth)"}.at(
      static_cast<int>(quantity));
  if (quantity == Quantity::map)
    heat.colour = {heat.colour.label, false, -1, std::max(1.0, std::ranges::max(heat.values))};
  return heat;
}

// The square of `view`, moved as little as it takes to lie within the domain.
Panel view_of(const Grid& grid, const State& state, double t, Quantity quantity,
              const HeatMap& view) {
  const double size = grid.axis().extent().size, half = std::min(view.half_side, size);
  const double x = std::clamp(view.x, half - size, size - half),
               y = std::clamp(view.y, half - size, size - half);
  return {.x = {"x", false, x - half, x + half},
          .y = {"y", false, y - half, y + half},
          .title = fmt::format("t = {:.6g}", t),
          .heat = pixels_of(grid, state, quantity, {half, view.pixels, {}, {}, x, y})};
}

// The smallest bubble, or else the place where the run last had one, with an infinite scale.
Sighting smallest_in(const StoredState& stored) {
  Look look;
  detail::Finder(stored.grid).find(stored.state, look);
  const History& history = stored.info.history;
  const bool had_none = history.tracker.has_looked() && history.tracker.records().empty();
  Sighting smallest{.x = had_none ? 0 : history.bubble_x,
                    .y = had_none ? 0 : history.bubble_y,
                    .is_bubble = false};
  // A bubble that has gone elsewhere leaves nothing in its place.
  const std::vector<BubbleRecord> records = history.tracker.records();
  if (const BubbleRecord* least = detail::least_of(records);
      least != nullptr && (least->end == BubbleEnd::annihilated || least->end == BubbleEnd::left)) {
    smallest.x = history.tracker.disc().x;
    smallest.y = history.tracker.disc().y;
  }
  // Of bubbles that are alike the first is taken, so that an animation does not hop.
  for (const Sighting& seen : look.sightings) {
    if (seen.is_bubble && seen.scale < 0.999 * smallest.scale) smallest = seen;
  }
  return smallest;
}

// The same, but a round focus that falls short of the equator will do.
Sighting focus_in(const StoredState& stored) {
  Sighting focus = smallest_in(stored);
  if (focus.is_bubble) return focus;
  const Bubble steepest = BubbleMeter(stored.grid)(stored.state.q, stored.state.target);
  if (!steepest.is_compact()) return focus;
  focus.degree = stored.grid.winding();
  focus.scale = steepest.scale(focus.degree);
  if (focus.degree == 1) {
    focus.x = steepest.x;
    focus.y = steepest.y;
  }
  return focus;
}

}  // namespace

Cut cut_along_x(const std::filesystem::path& snapshot) {
  const StoredState stored(snapshot);
  const Sighting centre = focus_in(stored);
  const bool quarter = stored.info.settings.domain == Domain::quarter;
  const double x0 = quarter ? std::abs(centre.x) : centre.x,
               y0 = quarter ? std::abs(centre.y) : centre.y;
  const std::vector<double>& x = stored.grid.axis().x();
  const int j = nodes_under(stored.grid.y_axis(), y0, 0).nodes.begin;
  Cut cut{stored.info.t, centre.scale, std::abs(centre.degree), stored.state.target};
  for (int i = 0; i < stored.grid.points(); ++i) {
    if (x[i] < x0 - 1e-6 * stored.grid.axis().spacing(i)) continue;
    cut.r.push_back(std::max(0.0, x[i] - x0));
    cut.points.push_back({stored.state.q(i, j), stored.state.p(i, j)});
  }
  return cut;
}

Panel heat_map(const std::filesystem::path& snapshot, Quantity quantity,
               std::optional<double> half_side, int pixels) {
  const StoredState stored(snapshot);
  return view_of(stored.grid, stored.state, stored.info.t, quantity,
                 {half_side.value_or(stored.info.settings.size), pixels, {}, {}});
}

Panel heat_map(const Simulation& simulation, Quantity quantity, double half_side, double x,
               double y, int pixels) {
  return view_of(simulation.grid(), simulation.state(), simulation.time(), quantity,
                 {half_side, pixels, {}, {}, x, y});
}

Panel close_up(const std::filesystem::path& snapshot, Quantity quantity, double half_side,
               int pixels) {
  const StoredState stored(snapshot);
  const Sighting centre = smallest_in(stored);
  return view_of(stored.grid, stored.state, stored.info.t, quantity,
                 {half_side, pixels, {}, {}, centre.x, centre.y});
}

Panel detail::view_around(const std::filesystem::path& snapshot, Quantity quantity,
                          double half_side, double x, double y) {
  const StoredState stored(snapshot);
  if (std::max(std::abs(x), std::abs(y)) > stored.info.settings.size)
    throw InputError(fmt::format("({}, {}) lies outside the domain", x, y));
  return view_of(stored.grid, stored.state, stored.info.t, quantity,
                 {half_side, 301, {}, {}, x, y});
}

Panel bubble_picture(const std::filesystem::path& snapshot, Quantity quantity, double scales,
                     int pixels) {
  const StoredState stored(snapshot);
  // Before a bubble has formed, the steepest place gives the scale. The view stays within the
  // domain.
  const Sighting focus = focus_in(stored);
  const double x = focus.x, y = focus.y, size = stored.info.settings.size;
  const double room = size - std::max(std::abs(x), std::abs(y));
  const double scale =
      std::min(size, std::isfinite(focus.scale)
                         ? focus.scale
                         : BubbleMeter(stored.grid)(stored.state.q, stored.state.target)
                               .scale(stored.grid.winding()));
  const double half = std::min(scales * scale, std::max(room, scale));
  HeatMap heat = pixels_of(stored.grid, stored.state, quantity, {half, pixels, {}, {}, x, y});
  heat.x = heat.y = 0;
  heat.half_side = half / scale;
  return {.x = {"(x − centre) / s", false, -half / scale, half / scale},
          .y = {"(y − centre) / s", false, -half / scale, half / scale},
          .title = fmt::format("t = {:.8g}, s = {:.2g}", stored.info.t, scale),
          .heat = heat};
}

}  // namespace wavemap
