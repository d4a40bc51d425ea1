/// \file
/// Free evolution: an explicit stepper of Boost.Odeint, with nothing to hold the map on its target.
///
/// The system is
/// \f[ q_t = p, \qquad p_t = \Delta q + \mu q, \qquad (\Delta E)_t = \int\tfrac12\mu\psi , \f]
/// with \f$\mu = 2\lambda\f$ from a FreeForm. The energy correction is one more component of the
/// state, so it has the order of the method. See \ref derivations_free_evolution.
#pragma once

#include <functional>
#include <string>
#include <vector>

#include "wavemap/steppers/detail/tile.hpp"
#include "wavemap/steppers/method.hpp"

namespace wavemap {

namespace detail {

template <class Y>
using System = std::function<void(const Y& y, Y& y_t, double t)>;

// One step of an Odeint stepper. A copy has a stepper of its own.
template <class Y>
using Integrator = std::function<void(const System<Y>& system, Y& y, double dt)>;

template <class Y, class Odeint>
Integrator<Y> integrator() {
  return [odeint = Odeint()](const System<Y>& system, Y& y, double dt) mutable {
    // Some steppers keep the last rate for the next step, and ours must remember nothing.
    if constexpr (requires { odeint.reset(); }) odeint.reset();
    odeint.do_step(std::cref(system), y, 0.0, dt);
  };
}

// An Odeint stepper, for the whole grid as one vector and for a tile.
struct Integrators {
  int order;
  Integrator<std::vector<double>> whole;
  Integrator<Tile> tile;
};

MethodInfo free_method(const std::string& name, FreeForm form, const Integrators& odeint);

}  // namespace detail

/// The row of the table for free evolution with an explicit Runge–Kutta stepper of Odeint. Its
/// order, its stable step and its work are found from the stepper itself.
///
///     add_method(free_method<runge_kutta_dopri5>("dopri5", {.discrete = true, .normalised =
///     true}));
template <template <class...> class Odeint>
MethodInfo free_method(const std::string& name, FreeForm form = {}) {
  using detail::integrator, detail::Tile;
  using Whole = Odeint<std::vector<double>>;
  using Tiled = Odeint<Tile, double, Tile, double, detail::TileAlgebra>;
  return detail::free_method(
      name, form,
      {Whole::order_value, integrator<std::vector<double>, Whole>(), integrator<Tile, Tiled>()});
}

}  // namespace wavemap
