#include "wavemap/evolve/setup.hpp"

#include <fmt/format.h>
#include <sys/resource.h>
#include <unistd.h>

#include <algorithm>
#include <cmath>
#include <fstream>
#include <limits>
#include <utility>

#include "wavemap/grid/detail/zones.hpp"
#include "wavemap/model/detail/formula_map.hpp"

namespace wavemap {
namespace {

// A batch system limits the process's own control group, or one above it.
double cgroup_memory_limit() {
  double bytes = std::numeric_limits<double>::infinity();
  std::ifstream groups("/proc/self/cgroup");
  for (std::string line; std::getline(groups, line);) {
    const bool unified = line.starts_with("0::");
    if (!unified && line.find(":memory:") == std::string::npos) continue;
    for (std::string group = line.substr(line.find(':', line.find(':') + 1) + 1) + '/';
         group.find('/') != std::string::npos;) {
      group.erase(group.rfind('/'));
      const std::string file = unified ? "/sys/fs/cgroup" + group + "/memory.max"
                                       : "/sys/fs/cgroup/memory" + group + "/memory.limit_in_bytes";
      if (double limit = 0; std::ifstream(file) >> limit) bytes = std::min(bytes, limit);
    }
  }
  return bytes;
}

double memory_for(const Settings& settings, double n, int processes) {
  const MethodInfo& method = info_of(settings.method);
  int fields =  // q and p, and the method's own
      2 + std::max(method.fields, settings.kernels == Kernels::plain ? method.plain_fields : 0);
  if (settings.grid == Spacing::adaptive) fields += 3;  // a second state, while it is remade
  const double margins = 2.0 * Axis::margin, density = sizeof(float) * n * n;  // to find bubbles by
  return fields * 3.0 * sizeof(double) * (n + margins) * (n + 2 * margins * processes) +
         processes * density;
}

Grid grid_of(const Problem& problem, std::array<Axis, 2> axes, Team& team) {
  return {std::move(axes[0]),
          std::move(axes[1]),
          std::abs(problem.winding),
          {problem.settings.threads.value_or(0), &team}};
}

}  // namespace

double core_of(const Focus& focus, const Settings& settings) {
  return widest_core * settings.size * std::pow(1.5, -focus.level);
}

Grading grading_of(const Focus& focus, const Settings& settings) {
  return {growth_of(settings) * core_of(focus, settings), growth_of(settings)};
}

std::array<Axis, 2> detail::axes_of(const Settings& settings, const Focus& focus) {
  const Extent extent{settings.domain, settings.size, settings.boundary};
  const int order = order_of(settings);
  if (settings.grid != Spacing::adaptive) {
    const Axis axis =
        (settings.grid == Spacing::uniform
             ? Axis::uniform(extent, settings.points)
             : Axis::graded(extent, {settings.finest.value_or(0), growth_of(settings)}))
            .of_order(order);
    return {axis, axis};
  }
  std::vector<Zone> zones{{grading_of(focus, settings).finest, focus.x, focus.y}};
  for (const Focus& zone : focus.others)
    zones.push_back({grading_of(zone, settings).finest, zone.x, zone.y});
  const auto [x_axis, y_axis] = axes_with_zones(extent, growth_of(settings), zones);
  return {x_axis.of_order(order), y_axis.of_order(order)};
}

Axis make_axis(const Settings& settings) { return detail::axes_of(settings, {})[0]; }

double memory_needed(const Settings& settings, int processes) {
  double n = settings.grid == Spacing::uniform ? settings.points : make_axis(settings).points();
  // With one bubble at its deepest, an adaptive grid has this many more nodes.
  if (settings.grid == Spacing::adaptive) {
    n += (settings.domain == Domain::full ? 2 : 1) / growth_of(settings) *
         std::max(0.0, std::log(widest_core * settings.size / settings.min_scale));
  }
  return memory_for(settings, n, processes);
}

double memory_available() {
  double bytes = static_cast<double>(sysconf(_SC_PHYS_PAGES)) * static_cast<double>(getpagesize());
  if (rlimit limit{}; getrlimit(RLIMIT_AS, &limit) == 0) {
    bytes = std::min(bytes, static_cast<double>(limit.rlim_cur));
  }
  return std::min(bytes, cgroup_memory_limit());
}

Grid make_grid(const Problem& problem, Team& team) {
  const Settings& settings = problem.settings;
  const double needed = memory_needed(settings, team.size()) / team.size();
  if (needed > memory_available()) {
    throw InputError(
        fmt::format("this grid needs {:.1f} GB of memory in each process, and there are "
                    "{:.1f} GB; use fewer points, domain = quarter or grid = graded",
                    needed / 1e9, memory_available() / 1e9),
        {"points", "finest", "growth"});
  }
  return grid_of(problem, detail::axes_of(settings, {}), team);
}

Grid make_grid(const Problem& problem, const Focus& focus, Team& team) {
  const Settings& settings = problem.settings;
  if (settings.grid != Spacing::adaptive) return make_grid(problem, team);
  std::array<Axis, 2> axes = detail::axes_of(settings, focus);
  const double needed = memory_for(settings, axes[0].points(), team.size()) / team.size();
  // Only several zones can need more than was checked at the start.
  if (!focus.others.empty() && team.least(needed > memory_available() ? 0 : 1) == 0) {
    throw InputError(
        fmt::format("the map is steep in so many places that the grid needs {} nodes a side and "
                    "{:.1f} GB of memory in each process, which there is not; raise growth or "
                    "min-scale",
                    axes[0].points(), needed / 1e9),
        {"growth", "min-scale"});
  }
  return grid_of(problem, std::move(axes), team);
}

std::unique_ptr<Stepper> make_stepper(const Settings& settings, const Grid& grid) {
  detail::check_method(settings, grid.team().size());
  const MethodInfo& method = info_of(settings.method);
  return detail::completed(grid, method.make(grid, method_options(settings)), method.constrained);
}

Profile make_profile(const Problem& problem) {
  const Settings& s = problem.settings;
  const double amplitude = s.amplitude + s.offset;
  switch (s.data) {
    case Data::ring: return Ring{amplitude, s.r1, s.r2, s.n, s.motion};
    case Data::gaussian: return GaussianRing{amplitude, s.radius, s.width, s.winding, s.motion};
    case Data::soliton: return StaticSolution{s.scale, s.winding};
    case Data::bartels: return bartels_profile;
    case Data::formula:
      if (!problem.formulas->winds_plainly()) return {};
      return [map = problem.formulas](double r) { return map->angle(r); };
    default: throw InputError("these data come from a file, and have no formula", {"data"});
  }
}

InitialData make_initial_data(const Problem& problem, Profile profile) {
  const Settings& settings = problem.settings;
  // The azimuth has no value at the origin, so the map must be at a pole there.
  double centre = profile ? profile(0).theta : 0;
  if (!profile && problem.formulas && problem.formulas->winding().value_or(0) != 0)
    centre = problem.formulas->angle(0).theta;
  if (settings.target == Target::revolution && std::abs(centre) > 1e-5) {
    throw InputError(fmt::format("theta = {} at r = 0, and on a target of revolution it must be 0 "
                                 "there; count theta from that value, in the warp too",
                                 centre),
                     {"theta", "data-file"});
  }
  if (std::abs(settings.target == Target::sphere ? std::sin(centre) : centre) > 1e-5) {
    throw InputError(fmt::format("theta = {} at r = 0 tears the map; it must be 0 there, or on the "
                                 "sphere a multiple of pi",
                                 centre),
                     {"theta", "data-file"});
  }
  if (settings.deform != 0 && centre != 0) {
    throw InputError("deform multiplies theta, so the profile must start from 0", {"deform"});
  }
  InitialData data = swirled(settings.data == Data::formula
                                 ? detail::data_of(problem.formulas)
                                 : from_profile(std::move(profile), settings.winding,
                                                {settings.deform, settings.mode}, settings.target),
                             {settings.spin, settings.twist});
  if (settings.tilt == 0) return data;
  const double tilt = settings.tilt;
  const Vec3 tilted = settings.target == Target::sphere ? Vec3{std::sin(tilt), 0, std::cos(tilt)}
                                                        : Vec3{std::sinh(tilt), 0, std::cosh(tilt)};
  return [data = std::move(data), tilted](double x, double y) {
    Point point = data(x, y);
    if (x == 0 && y == 0) point.q = point.q.w * tilted;
    return point;
  };
}

}  // namespace wavemap
