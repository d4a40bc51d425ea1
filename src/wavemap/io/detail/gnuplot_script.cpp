#include "wavemap/io/detail/gnuplot_script.hpp"

#include <fmt/format.h>
#include <gnuplot-iostream.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <limits>

#include "wavemap/errors.hpp"

namespace wavemap::detail {
namespace {

using Points = std::vector<std::pair<double, double>>;

struct Style {
  const char *colour, *dash;
  int symbol;
};

constexpr std::array<Style, 8> styles{{{"#000000", "solid", 7},
                                       {"#D55E00", "(7,3)", 4},
                                       {"#0072B2", "(2,2)", 9},
                                       {"#009E73", "(9,3,2,3)", 12},
                                       {"#CC79A7", "(14,4)", 11},
                                       {"#E69F00", "solid", 6},
                                       {"#56B4E9", "(6,2,2,2,2,2)", 5},
                                       {"#777777", "(4,5)", 8}}};

// Sizes in pixels of the SVG, which is printed about 16 cm wide.
constexpr double page_width = 760, text_line = 19, letter = 7.4;
constexpr double left_margin = 78, right_margin = 18, bottom_margin = 50, colour_bar = 88;

// Between single quotes gnuplot interprets nothing, not even backticks, but a doubled quote. It
// cannot start a string with one, so such a string is cut from a longer one.
std::string quoted(const std::string& text) {
  std::string result;
  for (const char c : text) {
    result += static_cast<unsigned char>(c) < ' ' ? ' ' : c;
    if (c == '\'') result += c;
  }
  return text.starts_with('\'') ? "' " + result + "'[2:*]" : "'" + result + "'";
}

bool drawable(double value, const Scale& scale) {
  return std::isfinite(value) && (!scale.log || value > 0);
}

// The visible points. Of a long line, each short stretch keeps only its lowest and highest.
Points points_of(const Curve& curve, const Panel& panel) {
  constexpr double gap = std::numeric_limits<double>::quiet_NaN();
  Points visible;
  const std::size_t count = std::min(curve.x.size(), curve.y.size());
  const auto in_view = [&](std::size_t k) {
    const double x = curve.x[std::min(k, count - 1)], from = panel.x.from.value_or(x),
                 to = panel.x.to.value_or(x);
    return !panel.x.from || !panel.x.to ? x >= from && x <= to
                                        : x >= std::min(from, to) && x <= std::max(from, to);
  };
  for (std::size_t k = 0; k < count; ++k) {
    if (!drawable(curve.x[k], panel.x) ||
        !(in_view(k) || in_view(k + 1) || (k > 0 && in_view(k - 1))))
      continue;
    visible.emplace_back(curve.x[k], drawable(curve.y[k], panel.y) ? curve.y[k] : gap);
  }
  const long stretch = std::ssize(visible) / 160;
  if (curve.mark != Mark::line || stretch < 3) return visible;

  Points thinned{visible.front()};
  for (long first = 1; first < std::ssize(visible) - 1; first += stretch) {
    const auto begin = visible.begin() + first,
               end = begin + std::min(stretch, std::ssize(visible) - 1 - first);
    const auto [low, high] =
        std::minmax_element(begin, end, [](auto a, auto b) { return a.second < b.second; });
    thinned.push_back(*std::min(low, high));
    if (low != high) thinned.push_back(*std::max(low, high));
  }
  thinned.push_back(visible.back());
  return thinned;
}

// Where everything goes on the page.
struct Layout {
  explicit Layout(const Figure& figure)
      : columns(figure.columns),
        rows((static_cast<int>(figure.panels.size()) + columns - 1) / columns) {
    bool square = false, titled = false;
    for (const Panel& panel : figure.panels) {
      square = square || panel.square || panel.heat;
      titled = titled || !panel.title.empty();
      if (panel.heat) right = colour_bar;
    }
    width = square && columns == 1 ? 560 : columns > 2 ? 1080 : page_width;
    plot_width = width / columns - left_margin - right;
    plot_height = square ? plot_width : columns == 1 && rows == 1 ? 330 : 250;
    for (const Panel& panel : figure.panels)
      legend_rows = std::max(legend_rows, legend_rows_of(panel, figure.markup));
    title_height = titled ? text_line + 4 : 0;
  }

  int legend_rows_of(const Panel& panel, bool markup) const {
    long entries = 0, longest = 0;
    for (const Curve& curve : panel.curves) {
      const auto takes_room = [&](char c) {
        return (c & 0xC0) != 0x80 &&
               !(markup && std::string_view("{}_^").find(c) != std::string_view::npos);
      };
      entries += curve.label.empty() ? 0 : 1;
      longest = std::max(longest, std::ranges::count_if(curve.label, takes_room));
    }
    const long abreast = std::max(
        1L, static_cast<long>((plot_width + 40) / (letter * static_cast<double>(longest) + 62)));
    return static_cast<int>((entries + abreast - 1) / abreast);
  }

  double cell_height() const {
    return bottom_margin + plot_height + legend_rows * text_line + title_height + 16;
  }
  double height() const { return rows * cell_height(); }

  int columns, rows, legend_rows = 0;
  double width = 0, right = right_margin, plot_width = 0, plot_height = 0, title_height = 0;
};

std::string terminal(const std::string& format, const Layout& layout, bool markup) {
  const char* text = markup ? "enhanced" : "noenhanced";
  const double w = layout.width, h = layout.height();
  if (format == "svg")
    return fmt::format("svg size {},{} dynamic {} font 'Arial,14' background 'white'", w, h, text);
  if (format == "pdf")
    return fmt::format("pdfcairo size {}in,{}in {} font 'Arial,14' linewidth 0.8", w / 100, h / 100,
                       text);
  if (format == "gif")
    return fmt::format("gif animate delay 12 size {},{} {} font 'Arial,10'", w, h, text);
  return fmt::format("pngcairo size {},{} {} font 'Arial,10' fontscale 2 linewidth 2 pointscale 2",
                     2 * w, 2 * h, text);
}

void set_axis(Gnuplot& plot, const char* name, const Scale& scale, bool markup) {
  const auto end = [](std::optional<double> value) {
    return value ? fmt::format("{:e}", *value) : "*";
  };
  plot << fmt::format("set {0}label {1}\nset {0}range [{2}:{3}]\n", name, quoted(scale.label),
                      end(scale.from), end(scale.to));
  plot << fmt::format("set format {} '{}'\n", name, markup ? "%h" : "%g");
  if (!scale.log) return;
  plot << fmt::format("set logscale {0}\nunset m{0}tics\n", name);
  if (markup) plot << fmt::format("set format {} '10^{{%T}}'\n", name);
}

void place(Gnuplot& plot, const Figure& figure, int number, const Layout& layout) {
  const Panel& panel = figure.panels[number];
  const int row = number / layout.columns;
  const double w = layout.width, h = layout.height();
  const double left = number % layout.columns * w / layout.columns + left_margin;
  const double bottom = h - (row + 1) * layout.cell_height() + bottom_margin;
  const double top = bottom + layout.plot_height, centre = (left + layout.plot_width / 2) / w;
  plot << fmt::format(
      "set lmargin at screen {}\nset rmargin at screen {}\nset bmargin at screen {}\nset tmargin "
      "at screen {}\n",
      left / w, (left + layout.plot_width) / w, bottom / h, top / h);
  const int legend_rows = layout.legend_rows_of(panel, figure.markup);
  plot << fmt::format(
      "set key at screen {},{} center bottom vertical maxrows {} Left reverse samplen 3 spacing "
      "0.9\n",
      centre, (top + 4) / h, std::max(legend_rows, 1));
  plot << fmt::format("set label {} at screen {},{} center\n", quoted(panel.title), centre,
                      (top + layout.legend_rows * text_line + 18) / h);
  plot << fmt::format("set colorbox user origin {},{} size {},{}\n",
                      (left + layout.plot_width + 8) / w, bottom / h, 12 / w,
                      layout.plot_height / h);
  // gnuplot crowds the labels of a narrow axis; five of them fit.
  if (!panel.x.log && panel.x.from && panel.x.to && layout.columns > 1) {
    const double least = std::abs(*panel.x.to - *panel.x.from) / (panel.heat ? 4 : 5.5);
    const double decade = std::pow(10, std::floor(std::log10(least)));
    const double factor = least <= decade       ? 1
                          : least <= 2 * decade ? 2
                          : least <= 5 * decade ? 5
                                                : 10;
    plot << fmt::format("set xtics {:e}\n", factor * decade);
    if (panel.heat) plot << fmt::format("set ytics {:e}\n", factor * decade);
  }
}

void draw_heat(Gnuplot& plot, const HeatMap& heat, bool markup) {
  set_axis(plot, "cb", heat.colour, markup);
  // Five stops of viridis, whose lightness rises steadily.
  plot << "set palette defined (0 '#440154', 1 '#3B528B', 2 '#21918C', 3 '#5EC962', 4 '#FDE725') "
          "maxcolors 64\n";
  const double pixel = 2 * heat.half_side / (heat.pixels - 1);
  plot << fmt::format(
      "plot '-' binary array=({0},{0}) format='%double' dx={1:e} dy={1:e} origin=({2:e},{2:e}) "
      "with image notitle\n",
      heat.pixels, pixel, -heat.half_side);
  plot.sendBinary1d(heat.values);
}

void draw_curves(Gnuplot& plot, const Panel& panel) {
  std::vector<Points> data;
  std::vector<std::string> clauses;
  for (std::size_t k = 0; k < panel.curves.size(); ++k) {
    const Curve& curve = panel.curves[k];
    Points points = points_of(curve, panel);
    if (std::ranges::none_of(points, [](auto point) { return std::isfinite(point.second); }))
      continue;
    const std::size_t index = curve.style ? *curve.style : k;
    const Style& style = styles.at(index % styles.size());
    const char* with = std::array{"lines", "points", "linespoints"}.at(
        static_cast<int>(points.size() == 1 ? Mark::points : curve.mark));
    clauses.push_back(
        fmt::format("'-' with {} lc rgb '{}' lw 1.6 dt {} {} title {}", with, style.colour,
                    styles.at((index + index / styles.size()) % styles.size()).dash,
                    with == std::string("lines") ? "" : fmt::format("pt {} ps 0.6", style.symbol),
                    quoted(curve.label)));
    data.push_back(std::move(points));
  }
  if (data.empty()) {
    throw InputError(fmt::format("there is nothing to draw: {} has no finite{} value",
                                 panel.y.label, panel.y.log ? " positive" : ""));
  }
  plot << fmt::format("plot {}\n", fmt::join(clauses, ", "));
  for (const Points& points : data) plot.send1d(points);
}

void draw_panel(Gnuplot& plot, const Figure& figure, int number, const Layout& layout) {
  const Panel& panel = figure.panels[number];
  plot << "unset label\nunset arrow\nunset logscale\nset xtics autofreq\nset ytics autofreq\n";
  plot << (panel.heat ? "set tics out nomirror scale 0.5\n" : "set tics in mirror scale 0.8\n");
  set_axis(plot, "x", panel.x, figure.markup);
  set_axis(plot, "y", panel.y, figure.markup);
  place(plot, figure, number, layout);
  const char* rule = "nohead lc rgb '#555555' dt (1,3) lw 1.2";
  for (const double x : panel.x_rules)
    plot << fmt::format("set arrow from first {0:.12e}, graph 0 to first {0:.12e}, graph 1 {1}\n",
                        x, rule);
  for (const double y : panel.y_rules)
    plot << fmt::format("set arrow from graph 0, first {0:.12e} to graph 1, first {0:.12e} {1}\n",
                        y, rule);
  if (panel.heat) return draw_heat(plot, *panel.heat, figure.markup);
  draw_curves(plot, panel);
}

}  // namespace

void write_script(const std::filesystem::path& script, std::span<const Figure> frames,
                  const std::string& format) {
  const Layout layout(frames.front());
  Gnuplot plot(">" + script.string());
  plot << "set encoding utf8\nset terminal " << terminal(format, layout, frames.front().markup)
       << '\n';
  plot << "set minussign\n";
  for (const Figure& figure : frames) {
    if (figure.panels.size() > 1) plot << "set multiplot\n";
    for (int number = 0; number < std::ssize(figure.panels); ++number)
      draw_panel(plot, figure, number, layout);
    if (figure.panels.size() > 1) plot << "unset multiplot\n";
  }
  plot << "unset output\n" << std::flush;
  if (!plot) throw RunError("cannot write gnuplot's script to " + script.string());
}

}  // namespace wavemap::detail
