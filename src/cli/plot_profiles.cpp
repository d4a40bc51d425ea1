// wavemap plot --profiles

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <array>
#include <cmath>

#include "cli/plot.hpp"
#include "wavemap/io/csv.hpp"
#include "wavemap/plot/picture.hpp"
#include "wavemap/settings/formula_data.hpp"

namespace wavemap::cli {
namespace {

// One column at one time, against the distance from the centre.
struct Trace {
  double t, scale;
  int winding;
  Curve curve;
};

constexpr std::array plane_columns{"u", "v", "w", "u_t", "v_t", "w_t", "theta", "theta_t", "phi"};
constexpr std::array radial_columns{"u",       "v",   "w",       "theta",
                                    "theta_t", "phi", "kinetic", "potential"};

template <class Names>
std::size_t place_among(const Names& names, const std::string& column) {
  const auto found = std::ranges::find(names, column);
  if (found != names.end()) return found - names.begin();
  throw InputError(fmt::format("these profiles have no column \"{}\"; there are {}", column,
                               fmt::join(names, ", ")));
}

Settings settings_of(const Source& source) {
  return source.run.summary().value_or(Summary{}).settings;
}

std::vector<Trace> radial_traces(const Source& source, const std::string& column) {
  const std::size_t place = place_among(radial_columns, column);
  const bool component = place < 3;
  std::vector<std::string> wanted{"t", "scale", "r", component ? "theta" : column};
  if (place < 2) wanted.emplace_back("phi");
  Columns table = source.run.read(wanted);
  const Settings settings = settings_of(source);
  if (component && settings.target == Target::revolution)
    throw InputError("a target of revolution has no u, v and w; use --column theta");
  const bool round = settings.target == Target::sphere;
  const auto value = [&](std::size_t k) {
    if (!component) return table[column][k];
    const double theta = table["theta"][k];
    if (column == "w") return round ? std::cos(theta) : std::cosh(theta);
    return (round ? std::sin(theta) : std::sinh(theta)) *
           (column == "u" ? std::cos(table["phi"][k]) : std::sin(table["phi"][k]));
  };
  std::vector<Trace> traces;
  for (std::size_t k = 0; k < table["r"].size(); ++k) {
    if (k == 0 || table["r"][k] == 0)
      traces.push_back({table["t"][k], table["scale"][k], std::abs(winding_of(settings)), {}});
    traces.back().curve.x.push_back(table["r"][k]);
    traces.back().curve.y.push_back(value(k));
  }
  return traces;
}

Trace plane_trace(const Cut& cut, const std::string& column) {
  const std::size_t place = place_among(plane_columns, column);
  Trace trace{cut.t, cut.scale, cut.winding, {"", cut.r, {}}};
  for (const auto& [q, p] : cut.points) {
    // A pole has no azimuth, which leaves a gap.
    const double sin = std::hypot(q.u, q.v), phi = sin > 1e-12 ? std::atan2(q.v, q.u) : NAN;
    const double theta = cut.target == Target::sphere ? std::atan2(sin, q.w) : std::asinh(sin);
    const double theta_t = q.w * (std::cos(phi) * p.u + std::sin(phi) * p.v) - sin * p.w;
    trace.curve.y.push_back(
        std::array{q.u, q.v, q.w, p.u, p.v, p.w, theta, theta_t, phi}.at(place));
  }
  return trace;
}

Curve static_solution(int winding, double reach, bool as_angle) {
  Curve curve{"static solution", {}, {}, Mark::points, 0};
  for (int k = 0; k <= 40; ++k) {
    curve.x.push_back(reach * k / 40);
    const double theta = StaticSolution{1, winding}(curve.x.back()).theta;
    curve.y.push_back(as_angle ? theta : std::cos(theta));
  }
  return curve;
}

Panel profile_panel(const Call& call, const Source& source, const std::string& column,
                    std::vector<Trace> traces) {
  const bool rescale = call.has("rescale");
  Panel panel{
      .x = {rescale ? "r / s" : "r", call.has("log-x"), call.number("from"), call.number("to")},
      .y = {column, call.has("log"), call.number("min"), call.number("max")},
      .title = call.text("title", source.label)};
  // A rescaled profile needs a bubble that is small beside its domain.
  std::erase_if(traces, [&](const Trace& trace) {
    return rescale && (trace.curve.x.empty() || !(10 * trace.scale < trace.curve.x.back()));
  });
  if (traces.empty())
    throw InputError(source.run.path().string() +
                     " has no stored state with a small bubble to rescale");
  std::vector<double> shades;
  for (auto& [t, scale, winding, curve] : traces) {
    for (double& r : curve.x) r /= rescale ? scale : 1;
    curve.label = rescale ? fmt::format("s = {:.2g}", scale) : fmt::format("t = {:.8g}", t);
    curve.style = static_cast<int>(shades.size()) + (rescale ? 1 : 0);
    shades.push_back(rescale ? scale : t);
    panel.curves.push_back(curve);
  }
  shade(panel, rescale ? "s" : "t", shades);
  if (!rescale) return panel;
  panel.x.to = panel.x.to.value_or(8);
  if ((column == "w" || column == "theta") && is_planar(settings_of(source)))
    panel.curves.push_back(static_solution(traces.back().winding, *panel.x.to, column == "theta"));
  return panel;
}

}  // namespace

Figure profiles(const Call& call, const std::vector<Source>& sources) {
  Figure figure;
  for (const Source& source : sources) {
    const bool radial = source.run.table("profiles").has_value();
    std::vector<Cut> cuts;
    if (!radial)
      std::ranges::transform(source.run.states(true), std::back_inserter(cuts), cut_along_x);
    // The checkpoint may repeat the last snapshot.
    if (cuts.size() > 1 && cuts.back().t == cuts[cuts.size() - 2].t) cuts.pop_back();
    for (const std::string& column :
         split_fields(call.text("column", is_planar(settings_of(source)) ? "w" : "theta"))) {
      std::vector<Trace> traces = radial ? radial_traces(source, column) : std::vector<Trace>{};
      for (const Cut& cut : cuts) traces.push_back(plane_trace(cut, column));
      figure.panels.push_back(profile_panel(call, source, column, std::move(traces)));
    }
  }
  return figure;
}

}  // namespace wavemap::cli
