// The methods geodesic and geodesic4, which split the motion into two parts with exact flows. See
// docs/derivations/12-splitting.md.

#include "wavemap/steppers/detail/built_in.hpp"
#include "wavemap/steppers/detail/passes.hpp"
#include "wavemap/steppers/detail/plain_loop.hpp"

namespace wavemap::detail {
namespace {

class PlainGeodesic final : public PlainLoop {
 public:
  PlainGeodesic(const Grid& grid, const std::vector<Stage>& stages) : PlainLoop(grid, stages) {}

 private:
  void take_steps(State& state, double dt, int steps, std::span<AxisLine> trace) override {
    on_target(state.target, [&]<class S>(S) {
      run(state, dt, steps, trace, turned_to_nan,
          [](Stage stage) { return scalar::GeodesicStage<S>(stage); });
    });
  }
};

// A step begins and ends with a kick, and has a drift between any two. Both are fractions of it.
MethodInfo geodesic_method(const char* name, int order, double stable_step,
                           const std::vector<double>& kicks, const std::vector<double>& drifts,
                           const char* summary) {
  std::vector<Stage> stages;
  for (std::size_t k = 0; k < drifts.size(); ++k)
    stages.push_back({k == 0 ? kicks[0] : 0, drifts[k], kicks[k + 1]});
  return {.name = name,
          .order = order,
          .stable_step = stable_step,
          .plain_fields = 1,
          .laplacians = static_cast<int>(stages.size()),
          .constrained = true,
          .supports = {.hyperbolic = true, .potential = true},
          .keys = {"kernels"},
          .summary = summary,
          .make = [stages](const Grid& grid, const MethodOptions& options) {
            return options.kernels == Kernels::tuned
                       ? make_passes(grid, stages, Drift::geodesic, is_outgoing(grid))
                       : std::make_unique<PlainGeodesic>(grid, stages);
          }};
}

}  // namespace

MethodInfo geodesic() {
  return geodesic_method("geodesic", 2, 2, {0.5, 0.5}, {1},
                         "half a kick, a drift along geodesics, half a kick");
}

// [coefficients]
// SRKN6b of Blanes and Moan. It seems stable up to ω Δt = 5, but for a narrow band at 3.163.
MethodInfo geodesic4() {
  constexpr double b1 = 0.0829844064174052, b2 = 0.396309801498368, b3 = -0.0390563049223486,
                   b4 = 1 - 2 * (b1 + b2 + b3);
  constexpr double a1 = 0.245298957184271, a2 = 0.604872665711080, a3 = 0.5 - a1 - a2;
  return geodesic_method("geodesic4", 4, 3.16, {b1, b2, b3, b4, b3, b2, b1},
                         {a1, a2, a3, a3, a2, a1}, "the same flows in six optimised stages");
}
// [coefficients]

}  // namespace wavemap::detail
