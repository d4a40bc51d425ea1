// Divides the stages into passes over memory, and each pass among the threads.

#include "wavemap/steppers/rattle_tuned.hpp"

#include <algorithm>
#include <utility>

#include "wavemap/grid/detail/shares.hpp"
#include "wavemap/grid/ghosts.hpp"
#include "wavemap/steppers/constraint_solvers.hpp"
#include "wavemap/steppers/detail/band.hpp"

namespace wavemap {
namespace {

class TunedRattle final : public Stepper {
 public:
  TunedRattle(const Grid& grid, Composition stages, RattleOptions options)
      : grid_(grid),
        stages_(std::move(stages)),
        options_(options),
        losses_(options.absorbs ? grid.points() : 0),
        shares_(grid.rows(), grid.threads()) {
    // The rows redone grow with the sweeps in a pass, so thin bands take fewer. Processes exchange
    // halos once a pass, and must agree.
    const int band_rows = grid.rows().size() / grid.threads();
    const int most_pairs = (detail::most_halo / grid.reach() - 1) / 2;
    sweeps_per_pass_ = 2 * static_cast<int>(grid.team().least(
                               std::clamp(band_rows / (12 * grid.reach()), 1, most_pairs)));
    bands_.reserve(grid.threads());
    for (int k = 0; k < grid.threads(); ++k) bands_.emplace_back(grid, sweeps_per_pass_ + 1);
  }

 private:
  void take_steps(State& state, double dt, int steps, std::span<AxisLine> trace) override {
    const int per_step = static_cast<int>(stages_.size());
    const int stages = steps * per_step;
    const bool hyperbolic = state.target == Target::hyperbolic;
    const char* const no_root = hyperbolic ? ExactHyperbolic::failure : ExactSphere::failure;
    detail::FirstFailure failure(grid_, 2 * per_step);
    detail::Pass pass{.stages_per_step = per_step,
                      .dt = dt,
                      .target = state.target,
                      .kernel = detail::rattle_kernel(grid_, state.target, options_.iterates),
                      .trace = trace,
                      .losses = losses_,
                      .failure = &failure};
    // One more sweep than there are stages closes the last, and joins the pass before it.
    for (int done = 0; done < stages; done += pass.sweeps) {
      pass.sweeps_before = done;
      pass.sweeps = stages - done > sweeps_per_pass_ ? sweeps_per_pass_ : stages - done + 1;
      for (int k = 0; k <= pass.sweeps; ++k) {
        const int stage = done + k - 1;
        pass.stage_dt[k] = 0 <= stage && stage < stages ? stages_[stage % per_step] * dt : 0;
      }
      std::ranges::fill(losses_, detail::Losses{});
      for (int k = 0; k < grid_.threads(); ++k) bands_[k].attach(state, shares_.part(k));

      if (grid_.team().size() > 1) {
        fill_ghosts(grid_, state.q, grid_.reach() * pass.sweeps);
        fill_ghosts(grid_, state.p, grid_.reach() * (pass.sweeps - 1));
      }
      grid_.for_each_thread([&](int k) { bands_[k].copy_halo(state, pass); });
      grid_.for_each_thread([&](int k) { shares_.time(k, [&] { bands_[k].advance(pass); }); });
      shares_.even_out();
      failure.raise(options_.iterates ? Iterated<>::failure : no_root);
      if (options_.absorbs) add_losses(state);
    }
  }

  // Half step by half step, and row by row, whatever the passes and threads were.
  void add_losses(State& state) {
    grid_.share_rows(losses_);
    detail::Losses total{};
    for (const detail::Losses& row : losses_)
      std::ranges::transform(total, row, total.begin(), std::plus());
    for (const double loss : total) state.energy_flux += loss;
  }

  const Grid& grid_;
  Composition stages_;
  RattleOptions options_;
  int sweeps_per_pass_;
  std::vector<detail::Losses> losses_;
  detail::Shares shares_;
  std::vector<detail::Band> bands_;
};

}  // namespace

std::unique_ptr<Stepper> make_tuned_rattle(const Grid& grid, Composition stages) {
  return make_tuned_rattle(grid, std::move(stages), {});
}

std::unique_ptr<Stepper> make_tuned_rattle(const Grid& grid, Composition stages,
                                           RattleOptions options) {
  return std::make_unique<TunedRattle>(grid, std::move(stages), options);
}

}  // namespace wavemap
