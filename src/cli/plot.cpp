// wavemap plot

#include "cli/plot.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <tuple>

#include "cli/console.hpp"
#include "wavemap/formula/detail/reader.hpp"
#include "wavemap/runs/sweep.hpp"

namespace wavemap::cli {
namespace {

namespace fs = std::filesystem;

// A sweep's folder stands for its runs.
std::vector<Source> sources_of(const Call& call) {
  if (call.operands.empty()) throw InputError("name at least one run's folder to plot");
  std::vector<Source> sources;
  for (const fs::path path : call.operands) {
    if (!exists(path)) throw InputError(path.string() + " does not exist");
    if (!exists(path / "sweep.csv")) {
      sources.push_back({StoredRun(path), path.string()});
      continue;
    }
    for (const fs::path& run : sweep_folders(path)) {
      sources.push_back({StoredRun(run), run.filename().string()});
    }
  }
  if (!call.has("label")) return sources;
  const std::vector<std::string>& labels = call.flags.at("label");
  if (labels.size() != sources.size()) {
    throw InputError(fmt::format("--label is given {} times for {} runs; give it once for each",
                                 labels.size(), sources.size()));
  }
  for (std::size_t k = 0; k < sources.size(); ++k) sources[k].label = labels[k];
  return sources;
}

// Asked for nothing in particular, a run with several bubbles shows them all.
bool shows_several_bubbles(const Call& call, const std::vector<Source>& sources) {
  const auto asks = [&](const char* flag) { return call.has(flag); };
  if (sources.size() != 1) return false;
  const std::optional<Summary>& summary = sources[0].run.summary();
  return is_directory(sources[0].run.path()) && summary && summary->bubbles.size() > 1 &&
         std::ranges::none_of(
             std::array{"column", "against", "relative", "profiles", "rescale", "formula"}, asks);
}

// Each kind of figure takes only some of the flags.
void check_flags(const Call& call) {
  const bool picture = call.has("heat") || call.has("animate"),
             profile = !picture && (call.has("profiles") || call.has("rescale")),
             bubbles = !picture && call.has("bubbles");
  const auto allow = [&](bool allowed, std::initializer_list<const char*> flags, const char* kind) {
    for (const char* flag : flags) {
      if (!allowed && call.has(flag))
        throw InputError(fmt::format("--{} is for {}, and this figure is not one", flag, kind));
    }
  };
  allow(picture, {"time", "zoom", "centre"}, "a heat map");
  allow(!picture && !profile && !bubbles, {"against", "relative"}, "a plot of columns");
  allow(!picture && !bubbles, {"column", "formula", "profiles"}, "a plot of columns or profiles");
  allow(!picture, {"from", "to", "bubbles"}, "a plot of curves");
  for (const auto& [start, end] : {std::pair{"from", "to"}, {"min", "max"}}) {
    if (call.number(start).value_or(-FateTracker::never) >=
        call.number(end).value_or(FateTracker::never))
      throw InputError(fmt::format("--{} must be less than --{}", start, end));
  }
}

// Lays a formula over a panel, as far as its curves reach. The horizontal axis is x, r and t alike.
void add_formula(Panel& panel, const std::string& text) {
  detail::Tape tape;
  detail::FormulaReader reader({}, tape);
  const detail::Tape::Node value = reader.read("--formula", text, false);
  if (reader.used.contains("amplitude") || reader.used.contains("winding"))
    throw InputError(
        "--formula knows nothing of the runs; write their amplitude or winding as a number");
  tape.keep({value});
  double first = FateTracker::never, last = -first;
  for (const Curve& curve : panel.curves) {
    for (const double x : curve.x) {
      if (std::isfinite(x) && (x > 0 || !panel.x.log))
        std::tie(first, last) = std::pair(std::min(first, x), std::max(last, x));
    }
  }
  first = panel.x.from.value_or(first);
  last = panel.x.to.value_or(last);
  constexpr int steps = 60;
  Curve curve{text, {}, {}, Mark::points, static_cast<int>(panel.curves.size()) + 1};
  for (int k = 0; k <= steps; ++k) {
    const double part = static_cast<double>(k) / steps;
    const double x =
        panel.x.log ? first * std::pow(last / first, part) : std::lerp(first, last, part);
    tape.move_to(x, 0);
    tape.evaluate(x);
    curve.x.push_back(x);
    curve.y.push_back(tape[value].value);
  }
  panel.curves.push_back(curve);
}

Figure figure_of(const Call& call, const std::vector<Source>& sources) {
  if (call.has("heat")) return pictures(call, sources);
  if (call.has("bubbles") || shows_several_bubbles(call, sources)) return bubbles(call, sources);
  Figure figure =
      call.has("profiles") || call.has("rescale") ? profiles(call, sources) : curves(call, sources);
  if (!call.has("formula")) return figure;
  for (Panel& panel : figure.panels) {
    for (const std::string& text : call.flags.at("formula")) add_formula(panel, text);
  }
  return figure;
}

int plot(Call& call) {
  check_flags(call);
  const std::vector<Source> sources = sources_of(call);
  const fs::path folder = fs::is_directory(call.operands[0]) ? call.operands[0] : "";
  const fs::path out = call.text("out", folder / (call.has("animate") ? "plot.gif" : "plot.svg"));
  if (call.has("animate")) {
    save_animation(frames(call, sources), out);
  } else {
    save(figure_of(call, sources), out);
  }
  for (const Source& source : sources) {
    const std::optional<Summary>& summary = source.run.summary();
    if (!summary) continue;
    for (const std::string& warning : summary->warnings)
      console_options(call).warn(source.label + ": " + warning);
  }
  fmt::print("{}\n", out.string());
  return 0;
}

}  // namespace

Command plot_command() {
  return {.name = "plot",
          .summary = "Draw columns of runs, profiles, a picture of a state, or an animation",
          .operands = "folders of runs or sweeps; or tables; or, with --heat, snapshots",
          .options =
              {{"column", "A,B=scale", "the columns to draw, a panel for each"},
               {"against", "NAME=t", "the column on the horizontal axis; time_left is T - t"},
               {"relative", "", "draw the change of each column, relative to its first value"},
               {"bubbles", "", "draw the scale and the path of every bubble"},
               {"profiles", "", "draw w, or the columns, against r at each stored time"},
               {"rescale", "", "centre profiles and pictures on the bubble, in units of its scale"},
               {"heat", "WORD",
                "draw a stored state: w, energy, or map (azimuth as hue, w as lightness)"},
               {"time", "T", "with --heat: the snapshot nearest to this time (the last)"},
               {"zoom", "X", "with --heat: show only this far from the smallest bubble"},
               {"centre", "X,Y", "with --zoom: this point, in place of the bubble"},
               {"formula", "F",
                "lay this function of x, the horizontal axis, over the curves; repeat it for more"},
               {"animate", "", "a heat map of every snapshot, as .gif or as pages of a .pdf"},
               {"log", "", "a logarithmic vertical axis or colour bar"},
               {"log-x", "", "a logarithmic horizontal axis"},
               {"linear", "", "linear axes, even for a scale"},
               {"no-warnings", "", "do not repeat the runs' warnings"},
               {"from", "X", "where the horizontal axis starts"},
               {"to", "X", "where it ends"},
               {"min", "Y", "where the vertical axis or colour bar starts"},
               {"max", "Y", "where it ends"},
               {"label", "TEXT", "a run's name in the legend; once for each run"},
               {"title", "TEXT", "a line above the figure"},
               {"out", "FILE", "an .svg, .png or .pdf file (plot.svg in the first folder)"}},
          .run = plot};
}

}  // namespace wavemap::cli
