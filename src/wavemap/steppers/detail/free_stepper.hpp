// What the plain and the tiled free evolution share: all of a step but Odeint's part.
#pragma once

#include <memory>
#include <vector>

#include "wavemap/steppers/free_evolution.hpp"
#include "wavemap/steppers/simple_stepper.hpp"

namespace wavemap::detail {

class FreeStepper : public SimpleStepper {
 public:
  FreeStepper(const Grid& grid, Multiplier multiplier);

  bool integrates_correction() const final { return true; }
  bool feels_potential() const final { return true; }

 protected:
  const Multiplier& multiplier() const { return multiplier_; }

 private:
  // Takes Odeint's step, and adds to gains[j] the energy that row j gains in it.
  virtual void integrate(State& state, double dt, std::vector<double>& gains) = 0;

  void step(State& state, double dt) final;
  void project(State& state);

  Multiplier multiplier_;
  std::vector<double> gains_;
  Field halfway_;  // between the map and its projection
};

std::unique_ptr<Stepper> make_plain_free(const Grid& grid, Multiplier multiplier,
                                         Integrator<std::vector<double>> odeint);

// `odeint` asks for so many `rates` in a step.
std::unique_ptr<Stepper> make_tiled_free(const Grid& grid, Multiplier multiplier,
                                         const Integrator<Tile>& odeint, int rates);

}  // namespace wavemap::detail
