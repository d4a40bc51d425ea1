#include "wavemap/steppers/rk4.hpp"

#include <boost/numeric/odeint/stepper/runge_kutta4_classic.hpp>

#include "wavemap/steppers/detail/built_in.hpp"
#include "wavemap/steppers/free_evolution.hpp"

namespace wavemap {

MethodInfo detail::rk4_method(const char* name, FreeForm form, const char* summary) {
  MethodInfo info = wavemap::free_method<boost::numeric::odeint::runge_kutta4_classic>(name, form);
  info.summary = summary;
  return info;
}

std::unique_ptr<Stepper> make_rk4(const Grid& grid) {
  return info_of(Method::rk4).make(grid, {.kernels = Kernels::plain});
}

std::unique_ptr<Stepper> make_tiled_rk4(const Grid& grid) {
  return info_of(Method::rk4).make(grid, {});
}

}  // namespace wavemap
