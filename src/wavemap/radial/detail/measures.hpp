// What is read off a radial state, in the units of its mesh.
#pragma once

#include "wavemap/radial/detail/equation.hpp"
#include "wavemap/radial/solver.hpp"

namespace wavemap::detail {

struct RadialBubble {
  double scale, speed, phase;
};

RadialBubble bubble_of(const RadialEquation& equation, const RadialState& y);

// Lists the bubbles from the inside out, with a weak focus if there is one.
// `inner` is bubble_of() the state.
void find_radial(const RadialEquation& equation, const RadialState& y, const RadialBubble& inner,
                 std::vector<Sighting>& sightings);

// θ counts from the pole at the origin. The energies are in true units.
RadialSlice slice_of(const RadialEquation& equation, const RadialState& y);

}  // namespace wavemap::detail
