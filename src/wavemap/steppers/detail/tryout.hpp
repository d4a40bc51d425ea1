// What a user's method does, found by trying its stepper on a tiny grid.
#pragma once

#include "wavemap/steppers/method.hpp"

namespace wavemap::detail {

// The surface on which it holds the map, if that is none of the built-in targets.
std::shared_ptr<const OwnSurface> surface_of(const MethodInfo& method,
                                             const MethodOptions& options);

// Whether a map at rest stays so, although terms of the kinds that the `equation` has pull on it.
bool ignores_terms(const MethodInfo& method, const MethodOptions& options,
                   const Equation& equation);

}  // namespace wavemap::detail
