/// \file
/// A radial run from its settings to its outcome.
#pragma once

#include <functional>

#include "wavemap/diagnostics/fate.hpp"
#include "wavemap/errors.hpp"
#include "wavemap/radial/solver.hpp"
#include "wavemap/settings/problem.hpp"

namespace wavemap {

/// The discretisation that the settings ask for. The edge lies so far out that nothing which
/// starts within `size` of the origin reaches it. Below a scale of 1e-12 only the past light cone
/// is kept.
RadialOptions radial_options(const Problem& problem);
RadialOptions radial_options(const Settings& settings);  ///< the same

/// The `profile`, or the settings' formulas, with the settings' spin and twist.
/// \throws InputError if they are not equivariant.
RadialData radial_data(const Problem& problem, const Profile& profile);
RadialData radial_data(const Settings& settings, const Profile& profile);  ///< the same

/// Hears of the start and of every step, and whether it is the last.
using RadialObserver = std::function<void(const RadialSolver& solver, bool last)>;

/// Evolves `data` to `t_end`, to `min_scale`, which counts as a collapse, or to the outcome at
/// which `stop` ends it. The observer also hears of each snapshot time, by a step aside.
FateTracker evolve_radial(const Settings& settings, const Profile& data,
                          const RadialObserver& observer = {});

/// The same with a discretisation of your own.
FateTracker evolve_radial(const Settings& settings, const RadialOptions& options,
                          const Profile& data, const RadialObserver& observer = {});

/// Warns if the mesh cuts off most of the data, or steps over them.
void warn_of_start(const Settings& settings, const Profile& data, const Warn& warn);

/// The first snapshot time after `t`, or infinity.
double next_snapshot_time(const Settings& settings, double t);

namespace detail {

// The same as the public one, for a mesh that holds the data as `start`.
void warn_of_start(const Problem& problem, const Profile& data, const RadialSlice& start,
                   const Warn& warn);

// The energy of the data from the radius `edge` to e⁷ times that, without the potential's, to a
// few per cent.
double energy_beyond(const Problem& problem, const Profile& data, double edge);

}  // namespace detail

}  // namespace wavemap
