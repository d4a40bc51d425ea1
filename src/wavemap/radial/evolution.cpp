#include "wavemap/radial/evolution.hpp"

#include <algorithm>
#include <array>
#include <cmath>

#include "wavemap/evolve/simulation.hpp"

namespace wavemap {
namespace {

// The least scale falls between two steps. The parabola through the last three finds it.
class TroughFinder {
 public:
  void observe(double t, double scale, FateTracker& fate) {
    t_ = {t_[1], t_[2], t};
    scale_ = {scale_[1], scale_[2], scale};
    // Before the data arrive s is round-off, and jumps about.
    const bool smooth = std::max(scale_[0], scale) < 1.01 * scale_[1] && scale < 1e6;
    if (!smooth || scale_[1] != fate.scale_min || scale <= scale_[1]) return;
    const double before = (scale_[1] - scale_[0]) / (t_[1] - t_[0]),
                 after = (scale - scale_[1]) / (t - t_[1]);
    const double bend = (after - before) / (t - t_[0]), slope = before + bend * (t_[1] - t_[0]);
    fate.t_scale_min = t_[1] - slope / (2 * bend);
    fate.scale_min = scale_[1] - slope * slope / (4 * bend);
  }

 private:
  std::array<double, 3> t_{}, scale_{FateTracker::never, FateTracker::never, FateTracker::never};
};

}  // namespace

RadialOptions radial_options(const Settings& settings) {
  Settings radial = settings;
  radial.solver = Solver::radial;
  const double reach = std::max(settings.size, settings.data == Data::ring ? settings.r2 : 0);
  return {.winding = settings.winding,
          .edge = reach + std::max(settings.t_end, 1.6 * reach),
          .core = reach / 4,
          .step = settings.radial_step,
          .cfl = courant_number(radial)};
}

double next_snapshot_time(const Settings& settings, double t) {
  double next = FateTracker::never;
  for (const double listed : settings.snapshot_times) {
    if (listed > t) next = std::min(next, listed);
  }
  if (const double gap = settings.snapshot_interval; gap > 0) {
    next = std::min(next, gap * (std::floor(t / gap + 1e-9) + 1));
  }
  return next;
}

FateTracker evolve_radial(const Settings& settings, const Profile& data,
                          const RadialObserver& observer) {
  return evolve_radial(settings, radial_options(settings), data, observer);
}

FateTracker evolve_radial(const Settings& settings, const RadialOptions& options,
                          const Profile& data, const RadialObserver& observer) {
  validate(settings);
  RadialSolver solver(data, options);
  const RadialSlice start = solver.slice();
  std::vector<double> energy(start.r.size());
  std::ranges::transform(start.kinetic, start.potential, energy.begin(), std::plus());
  FateTracker fate;
  TroughFinder trough;
  fate.arrival = arrival_time(start.r, energy);

  while (true) {
    const double t = solver.time(), scale = solver.scale();
    fate.observe(t, scale);
    trough.observe(t, scale, fate);
    // The second test ends a collapse that the scale does not see, before the steps vanish.
    if (scale <= settings.min_scale || solver.core() < settings.min_scale / 100) fate.collapse(t);
    const bool last = t >= settings.t_end || fate.fate() == Fate::collapsed ||
                      ends_at(settings.stop, fate.fate());
    if (observer) observer(solver, last);
    if (last) return fate;
    solver.step(std::min(settings.t_end, next_snapshot_time(settings, t)));
  }
}

}  // namespace wavemap
