/// \file
/// From a Problem to the objects that it describes.
#pragma once

#include <memory>

#include "wavemap/evolve/focus.hpp"
#include "wavemap/grid/grid.hpp"
#include "wavemap/model/initial_data.hpp"
#include "wavemap/settings/problem.hpp"
#include "wavemap/steppers/stepper.hpp"

namespace wavemap {

/// The axis of the grid; of an adaptive one, before it has met a bubble.
Axis make_axis(const Settings& settings);

/// The bytes that a run in the plane needs, over all its processes.
double memory_needed(const Settings& settings, int processes = 1);

/// The bytes that this process may hope to get: the least of the machine's memory and the limits
/// set on the process and its container.
double memory_available();

/// The grid. \throws InputError if the run would not fit in memory, or the settings are bad.
Grid make_grid(const Problem& problem, Team& team = Team::solo());
Grid make_grid(const Settings& settings, Team& team = Team::solo());  ///< the same

/// The same, but an adaptive grid is made around the `focus`.
Grid make_grid(const Problem& problem, const Focus& focus, Team& team = Team::solo());
/// The same.
Grid make_grid(const Settings& settings, const Focus& focus, Team& team = Team::solo());

/// The stepper of the settings' method, with the grid's boundary.
/// \throws InputError if the method cannot take these settings.
std::unique_ptr<Stepper> make_stepper(const Settings& settings, const Grid& grid);

/// The profile of a built-in family or of a formula for `theta`; empty for other formulas.
/// \throws InputError for data that come from a file.
Profile make_profile(const Problem& problem);
Profile make_profile(const Settings& settings);  ///< the same

/// The data in the plane for a profile, or for the formulas, with all else that the settings ask
/// of them.
InitialData make_initial_data(const Problem& problem, Profile profile);
InitialData make_initial_data(const Settings& settings, Profile profile);  ///< the same

namespace detail {

// Wraps a stepper in whatever it does not do itself: recording the axis, looking for NaN, the
// energy correction unless it is `constrained`, and the grid's outgoing boundary.
std::unique_ptr<Stepper> completed(const Grid& grid, std::unique_ptr<Stepper> stepper,
                                   bool constrained);

}  // namespace detail
}  // namespace wavemap
