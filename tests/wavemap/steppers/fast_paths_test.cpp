/// \file
/// Tests of each fast stepper against the plain version of the same step.

#include <hwy/targets.h>

#include "support/fields.hpp"

namespace wavemap::tests {
namespace {

// Every kind of ghost node, and grids wide enough for several strips and tiles.
std::vector<Grid> awkward_grids() {
  return {uniform_grid(5),
          uniform_grid(37, Domain::quarter, 3),
          Grid(Axis::uniform({Domain::full, 1, Boundary::periodic}, 27), 1, {2}),
          graded_grid(Domain::full, 2),
          uniform_grid(341, Domain::quarter, 2),
          Grid(Axis::graded({Domain::full}, {1e-3, 0.05}), 1, {2}),
          Grid(Axis::graded({Domain::quarter}, {1e-4, 0.028}), 1, {2})};
}

struct Traced {
  Traced(const Grid& grid, Stepper& stepper, int steps)
      : state(sample(grid, from_profile(GaussianRing{0.5, 0.2, 0.12}, 1, {0.2, 2}))),
        trace(steps, AxisLine(grid.points())) {
    stepper.advance(state, 0.2 * grid.axis().finest(), steps, trace);
  }

  double trace_distance(const Traced& other) const {
    double sum = 0;
    for (std::size_t step = 0; step < trace.size(); ++step) {
      const AxisLine &a = trace[step], &b = other.trace[step];
      for (std::size_t i = 0; i < a.along.size(); ++i) sum += norm2(a.along[i] - b.along[i]);
      for (std::size_t k = 0; k < a.across.size(); ++k) sum += norm2(a.across[k] - b.across[k]);
    }
    return std::sqrt(sum);
  }

  State state;
  std::vector<AxisLine> trace;
};

}  // namespace

/// With every instruction set that this processor has, the tuned kernel takes the plain step.
TEST(FastPaths, TunedRattleMatchesThePlainOne) {
  const auto targets = hwy::SupportedAndGeneratedTargets();
  ASSERT_FALSE(targets.empty());
  for (const Grid& grid : awkward_grids()) {
    for (const Composition& stages : {single_stage(), triple_jump()}) {
      const int steps = stages.size() == 1 ? 13 : 5;
      Rattle<> readable(grid, {}, stages);
      const Traced plain(grid, readable, steps);
      for (const auto target : targets) {
        SCOPED_TRACE(std::string(hwy::TargetName(target)) +
                     ", N = " + std::to_string(grid.points()));
        hwy::SetSupportedTargetsForTest(target);
        const Traced tuned(grid, *make_tuned_rattle(grid, stages), steps);
        EXPECT_LT(distance(grid, tuned.state.q, plain.state.q), 1e-13);
        EXPECT_LT(distance(grid, tuned.state.p, plain.state.p) * grid.axis().finest(), 1e-13);
        EXPECT_LT(tuned.trace_distance(plain), 1e-12);
      }
      hwy::SetSupportedTargetsForTest(0);
    }
  }
}

/// RK4 on tiles gives the bits of RK4 on the whole grid.
TEST(FastPaths, TiledRk4MatchesThePlainOne) {
  for (const Grid& grid : awkward_grids()) {
    const Traced plain(grid, *make_rk4(grid), 3), tiled(grid, *make_tiled_rk4(grid), 3);
    EXPECT_EQ(distance(grid, tiled.state, plain.state), 0) << grid.points();
    EXPECT_EQ(tiled.trace_distance(plain), 0);
    EXPECT_NEAR(tiled.state.energy_correction, plain.state.energy_correction,
                1e-9 * std::abs(plain.state.energy_correction));
  }
}

}  // namespace wavemap::tests
