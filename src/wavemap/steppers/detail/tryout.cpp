#include "wavemap/steppers/detail/tryout.hpp"

namespace wavemap::detail {
namespace {

// A built-in method needs no trial. Another may be unable to work on such a grid, and then nothing
// is learnt.
template <class Result, class Try>
Result try_out(const MethodInfo& method, const MethodOptions& options, const Try& attempt) {
  if (!method.make || is_built_in(method_named(method.name))) return {};
  const Grid grid(Axis::uniform({}, 9), 1, {1});
  try {
    const std::unique_ptr<Stepper> stepper = method.make(grid, options);
    return stepper ? attempt(grid, *stepper) : Result{};
  } catch (const std::exception&) {
    return {};
  }
}

}  // namespace

std::shared_ptr<const OwnSurface> surface_of(const MethodInfo& method,
                                             const MethodOptions& options) {
  return try_out<std::shared_ptr<const OwnSurface>>(
      method, options, [](const Grid& /*grid*/, Stepper& stepper) { return stepper.surface(); });
}

bool ignores_terms(const MethodInfo& method, const MethodOptions& options,
                   const Equation& equation) {
  if (!equation.potential && equation.added.empty()) return false;
  return try_out<bool>(method, options, [&](const Grid& grid, Stepper& stepper) {
    std::set<std::string> names;
    const auto pull = std::make_shared<Potential>("-u", Scope{}, equation.target, names);
    State state(grid);
    state.equation() = {.target = equation.target, .surface = equation.surface};
    // A stepper may read State::potential itself, which is enough if there is no other term.
    if (equation.added.empty()) {
      state.potential = pull;
    } else {
      state.added = {pull};
    }
    const Vec3 point = state.nearest_point({0.3, 0.2, 1});
    for (int k = 0; k < grid.points() * grid.points(); ++k)
      state.q.set(k % grid.points(), k / grid.points(), point);
    stepper.advance(state, 0.01, 1);  // in which the pull gives a velocity of about 0.01
    return norm2(state.p(4, 4)) < 1e-20;
  });
}

}  // namespace wavemap::detail
