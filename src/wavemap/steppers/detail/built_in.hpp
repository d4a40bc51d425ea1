// What makes the rows that the table of methods starts with. Each is defined beside its stepper.
#pragma once

#include "wavemap/steppers/composition.hpp"
#include "wavemap/steppers/method.hpp"

namespace wavemap::detail {

MethodInfo rattle_method(const char* name, int order, double stable_step, const Composition& stages,
                         const char* summary);
MethodInfo rk4_method(const char* name, FreeForm form, const char* summary);
MethodInfo geodesic();
MethodInfo geodesic4();

}  // namespace wavemap::detail
