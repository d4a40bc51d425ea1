// wavemap plot --heat and --animate

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "cli/console.hpp"
#include "cli/plot.hpp"
#include "wavemap/evolve/setup.hpp"
#include "wavemap/io/snapshot.hpp"
#include "wavemap/plot/picture.hpp"

namespace wavemap::cli {
namespace {

namespace fs = std::filesystem;

Panel picture(const Call& call, const fs::path& state, const std::string& label) {
  const auto quantity = static_cast<Quantity>(call.choice("heat", {"w", "energy", "map"}));
  if (call.number("zoom").value_or(1) <= 0) throw InputError("--zoom must be positive");
  const Key about{"--centre", "", "", Key::Type::list, "two numbers, X,Y", {}, {}};
  const auto centre = std::get<std::vector<double>>(from_text(about, call.text("centre", "0,0")));
  if (call.has("centre") && (centre.size() != 2 || !std::isfinite(centre[0] + centre[1]) ||
                             !call.has("zoom") || call.has("rescale")))
    throw InputError("--centre takes two numbers, X,Y, and needs --zoom without --rescale");
  Panel panel =
      call.has("centre")    ? detail::view_around(state, quantity, call.number("zoom").value_or(1),
                                                  centre[0], centre[1])
      : call.has("rescale") ? bubble_picture(state, quantity, call.number("zoom").value_or(4))
      : call.has("zoom")    ? close_up(state, quantity, call.number("zoom").value_or(1))
                            : heat_map(state, quantity);
  panel.title = call.text("title", label) + ", " + panel.title;
  return panel;
}

// One colour bar for all panels, so that they can be compared. Logarithmic, it spans six decades.
void share_colours(const Call& call, std::vector<Panel>& panels) {
  std::vector<HeatMap*> maps;
  for (Panel& panel : panels) {
    if (panel.heat) maps.push_back(&*panel.heat);
  }
  double low = FateTracker::never, high = -low;
  for (const HeatMap* map : maps) {
    low = std::min(low, map->colour.from.value_or(std::ranges::min(map->values)));
    high = std::max(high, map->colour.to.value_or(std::ranges::max(map->values)));
  }
  high = call.number("max").value_or(high);
  low = call.number("min").value_or(call.has("log") ? std::max(low, high * 1e-6)
                                                    : std::min(low, high - 1e-6));
  if (low >= high || (call.has("log") && low <= 0))
    throw InputError("the colours need --min < --max, and with --log both positive");
  for (HeatMap* map : maps) {
    map->colour = {map->colour.label, call.has("log"), low, high};
    for (double& value : map->values) value = std::max(value, low);
  }
}

fs::path state_nearest(const Call& call, const Source& source) {
  const double wanted = call.number("time").value_or(1e9);
  const auto distance = [&](const fs::path& state) {
    return std::abs(read_snapshot_info(state).t - wanted);
  };
  fs::path nearest = std::ranges::min(source.run.states(true), {}, distance);
  const SnapshotInfo info = read_snapshot_info(nearest);
  const double dt = courant_number(info.settings) * make_axis(info.settings).finest();
  if (call.has("time") && std::abs(info.t - wanted) > std::max(dt, 1e-6 * wanted)) {
    console_options(call).warn(
        fmt::format("{0} has no state at t = {1}, so that of t = {2:.6g} is drawn; run it afresh "
                    "with --snapshot-times {1}",
                    source.run.path().string(), wanted, info.t));
  }
  return nearest;
}

}  // namespace

Figure pictures(const Call& call, const std::vector<Source>& sources) {
  std::vector<Panel> panels(sources.size());
  std::ranges::transform(sources, panels.begin(), [&](const Source& source) {
    return picture(call, state_nearest(call, source), source.label);
  });
  share_colours(call, panels);
  return {panels, sources.size() > 1 ? 2 : 1};
}

std::vector<Figure> frames(const Call& call, const std::vector<Source>& sources) {
  if (sources.size() > 1) throw InputError("--animate takes one run");
  std::vector<Panel> panels;
  for (const fs::path& state : sources[0].run.states()) {
    panels.push_back(picture(call, state, sources[0].label));
  }
  share_colours(call, panels);
  std::vector<Figure> figures(panels.size());
  std::ranges::transform(panels, figures.begin(),
                         [](const Panel& panel) { return Figure{{panel}}; });
  return figures;
}

}  // namespace wavemap::cli
