// All that a run needs of a stepper besides its step.

#include <utility>

#include "wavemap/diagnostics/balance.hpp"
#include "wavemap/evolve/setup.hpp"
#include "wavemap/grid/ghosts.hpp"
#include "wavemap/steppers/outgoing.hpp"
#include "wavemap/steppers/simple_stepper.hpp"

namespace wavemap::detail {
namespace {

class StepByStep final : public SimpleStepper {
 public:
  StepByStep(const Grid& grid, std::unique_ptr<Stepper> stepper, bool corrects)
      : SimpleStepper(grid), stepper_(std::move(stepper)), corrects_(corrects), balance_(grid) {}

  bool integrates_correction() const override {
    return corrects_ || stepper_->integrates_correction();
  }
  bool absorbs() const override { return stepper_->absorbs(); }
  long laplacians() const override { return stepper_->laplacians(); }
  std::shared_ptr<const OwnSurface> surface() const override { return stepper_->surface(); }
  void remember(Memory& memory) override { stepper_->remember(memory); }

 private:
  // ΔE by the trapezoid rule with the paper's λ, unless the step turns out to have added its own.
  void step(State& state, double dt) override {
    const double correction = state.energy_correction;
    const double rate = corrects_ ? balance_(state).correction_rate : 0;
    stepper_->advance(state, dt, 1);
    if (!corrects_ || state.energy_correction != correction) return;
    fill_ghosts(grid(), state.q);
    state.energy_correction += dt * (rate + balance_(state).correction_rate) / 2;
  }

  std::unique_ptr<Stepper> stepper_;
  bool corrects_;
  BalanceMeter balance_;
};

}  // namespace

std::unique_ptr<Stepper> completed(const Grid& grid, std::unique_ptr<Stepper> stepper,
                                   bool constrained) {
  if (!stepper) throw InputError("the method has made no stepper", {"method"});
  const bool corrects = !constrained && !stepper->integrates_correction();
  if (corrects || !stepper->watches_steps())
    stepper = std::make_unique<StepByStep>(grid, std::move(stepper), corrects);
  if (grid.axis().extent().boundary == Boundary::outgoing && !stepper->absorbs())
    stepper = std::make_unique<OutgoingBoundary>(grid, std::move(stepper));
  return stepper;
}

}  // namespace wavemap::detail
