// Whether the time step can follow the oscillations that the equation's terms add.
#pragma once

#include "wavemap/evolve/simulation.hpp"

namespace wavemap::detail {

// Of a run that has just been started. The check returns the terms' highest frequency, which the
// warning reads from the EnergyMonitor. Every process must call it. Throws InputError or Breakdown.
double check_terms(const Simulation& simulation);
void warn_of_stiffness(const Simulation& simulation, const Warn& warn);

}  // namespace wavemap::detail
