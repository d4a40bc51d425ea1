#include "wavemap/steppers/rattle.hpp"

#include "wavemap/steppers/detail/built_in.hpp"
#include "wavemap/steppers/detail/passes.hpp"
#include "wavemap/steppers/rattle_tuned.hpp"

namespace wavemap {
namespace {

std::unique_ptr<Stepper> make_rattle(const Grid& grid, const MethodOptions& options,
                                     const Composition& stages) {
  const bool iterates = options.constraint_solver == ConstraintSolver::iterate;
  if (options.kernels == Kernels::tuned)
    return make_tuned_rattle(grid, stages, {iterates, detail::is_outgoing(grid)});
  const auto plain = [&]<class Solver>(Solver solver) -> std::unique_ptr<Stepper> {
    return std::make_unique<Rattle<Solver>>(grid, solver, stages);
  };
  if (options.target == Target::sphere) return iterates ? plain(Iterated{}) : plain(ExactSphere{});
  return iterates ? plain(Iterated<Hyperbolic>{}) : plain(ExactHyperbolic{});
}

}  // namespace

MethodInfo detail::rattle_method(const char* name, int order, double stable_step,
                                 const Composition& stages, const char* summary) {
  return {.name = name,
          .order = order,
          .stable_step = stable_step,
          .plain_fields = 1,
          .laplacians = static_cast<int>(stages.size()),
          .constrained = true,
          .supports = {.hyperbolic = true, .potential = true},
          .keys = {"kernels", "constraint-solver"},
          .summary = summary,
          .make = [stages](const Grid& grid, const MethodOptions& options) {
            return make_rattle(grid, options, stages);
          }};
}

std::unique_ptr<Stepper> make_tuned_rattle(const Grid& grid, Composition stages) {
  return make_tuned_rattle(grid, std::move(stages), {});
}

// NOLINTNEXTLINE(performance-unnecessary-value-param): clients rely on the signature
std::unique_ptr<Stepper> make_tuned_rattle(const Grid& grid, Composition stages,
                                           RattleOptions options) {
  return detail::make_passes(grid, detail::rattle_stages(stages),
                             options.iterates ? detail::Drift::iteration : detail::Drift::root,
                             options.absorbs);
}

}  // namespace wavemap
