// A diagnostic and a stop condition of your own: the share of the energy near the origin.

#include <cmath>
#include <cstdio>
#include <wavemap/evolve/simulation.hpp>
#include <wavemap/grid/stencil.hpp>

using namespace wavemap;

// The weights of a quarter already count all four.
static double energy_within(double radius, const Grid& grid, const State& state) {
  const Axis& axis = grid.axis();
  double energy = 0;
  for (int j = 0; j < grid.points(); ++j) {
    const Stencil q(grid, state.q, j);
    for (int i = 0; i < grid.points(); ++i) {
      if (std::hypot(axis.x()[i], axis.x()[j]) > radius) continue;
      energy += axis.weights()[i] * axis.weights()[j] * (norm2(state.p(i, j)) + q.gradient2(i)) / 2;
    }
  }
  return energy;
}

int main() {
  // [run]
  Settings settings;
  settings.domain = Domain::quarter;
  settings.points = 161;
  settings.amplitude = 0.7;

  Simulation simulation(settings);
  simulation.stop_when([&](const Sample& sample) {
    return energy_within(0.2, simulation.grid(), simulation.state()) > sample.balance.energy / 2;
  });
  simulation.run();
  // [run]
  std::printf("half of the energy is within r = 0.2 at t = %.2f\n", simulation.time());
}
