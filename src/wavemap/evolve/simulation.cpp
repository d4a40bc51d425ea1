#include "wavemap/evolve/simulation.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <chrono>
#include <cmath>
#include <utility>

#include "wavemap/diagnostics/spread.hpp"
#include "wavemap/evolve/detail/monitors.hpp"
#include "wavemap/evolve/detail/stiffness.hpp"
#include "wavemap/evolve/setup.hpp"
#include "wavemap/grid/ghosts.hpp"
#include "wavemap/model/detail/known_data.hpp"
#include "wavemap/model/imported.hpp"
#include "wavemap/settings/detail/terms.hpp"

namespace wavemap {
namespace {

// Data may lie so near the origin that no node of the first grid sees them.
Focus first_focus(const InitialData& data, const Settings& settings) {
  Focus focus;
  if (settings.grid != Spacing::adaptive) return focus;
  const auto varies_at = [&](double r) {
    return norm2(data(0.8 * r, 0.6 * r).q - data(-0.6 * r, 0.8 * r).q) +
           r * r * norm2(data(r, 0).p);
  };
  double most = 0;
  for (int n = 0; settings.size > settings.min_scale * std::pow(1.05, n); ++n) {
    const double r = settings.size / std::pow(1.05, n), here = varies_at(r);
    if (!(here > 2 * most && here > 1e-20)) continue;
    most = here;
    while (core_of(focus, settings) > r) ++focus.level;
  }
  return focus;
}

Problem in_the_plane(Problem problem) {
  if (problem.settings.solver == Solver::plane) return problem;
  throw InputError("a Simulation runs in the plane; give solver = radial to run_experiment",
                   {"solver"});
}

}  // namespace

// NOLINTNEXTLINE(performance-unnecessary-value-param): clients rely on the signature
Simulation::Simulation(Settings settings, Team& team) : Simulation(problem_of(settings), team) {}

Simulation::Simulation(Problem problem, Team& team)
    : problem_(in_the_plane(std::move(problem))),
      grid_(make_grid(problem_, team)),
      schedule_(settings_, grid_.axis().finest()),
      monitors_(std::make_unique<detail::Monitors>()),
      finder_(std::make_unique<detail::Finder>(grid_)),
      trace_(Schedule::longest_stride, AxisLine(grid_.points())),
      axis_samples_(Schedule::longest_stride),
      meter_(grid_),
      bubble_(grid_) {
  looked_.sightings.reserve(1);
  sampled_.sightings.reserve(1);
}

Simulation::~Simulation() = default;

void Simulation::start(const InitialData& data) {
  begin([&] { return sample(grid_, data); }, first_focus(data, settings_));
  bool& on_torus = monitors_->boundary.on_torus;
  on_torus = on_torus && fits_a_torus(data, settings_.size);
  if (detail::known_of(data).equivariant == grid_.winding()) monitors_->bubbles.equivariant = true;
  show();
}

void Simulation::start(State state) {
  if (is_adaptive()) return start(Grid(grid_), state);
  begin([&] { return std::move(state); }, {});
}

void Simulation::begin(const std::function<State()>& sampled, const Focus& focus) {
  const auto sample_on = [&](const Focus& wanted) {
    detail::Monitors monitors;
    monitors.grid.focus = wanted;
    if (is_adaptive()) grid_ = make_grid(problem_, wanted, grid_.team());
    resume(sampled(), 0, monitors);
    if (state_.surface) project(grid_, state_);  // which the data may know nothing of
    fill_ghosts(grid_, state_.q, detail::Probe::ghost_depth(grid_));
  };
  sample_on(focus);
  if (is_adaptive()) close_in(sample_on);
  state_.energy_correction = state_.energy_flux = 0;
  initial_balance_ = balance();
  monitors_->energy.frequency_of_terms = detail::check_terms(*this);
  fill_ghosts(grid_, state_.p, detail::Probe::ghost_depth(grid_));
  monitors_->bubbles.equivariant =
      std::max(bubble_(state_.q, state_.target).asymmetry, bubble_(state_.p).asymmetry) < 0.01;
  monitors_->boundary.on_torus = settings_.boundary == Boundary::periodic;
  monitors_->bubbles.tracker = Tracker(energy_disc(grid_, state_));
  look();
  axis_reported_ = false;
}

void Simulation::resume(State state, const History& history) {
  resume(std::move(state), history.step, detail::Monitors::from(history));
}

void Simulation::resume(State state, long step, const detail::Monitors& monitors) {
  step_ = step;
  *monitors_ = monitors;
  if (is_adaptive()) use_grid(make_grid(problem_, monitors.grid.focus, grid_.team()), false);
  const auto held = [](Range range, Range wanted) {
    return range.widened(-Axis::margin).begin == wanted.begin &&
           range.widened(-Axis::margin).end == wanted.end;
  };
  if (!held(state.q.columns(), grid_.columns()) || !held(state.q.rows(), grid_.rows())) {
    throw InputError("the state belongs to another grid");
  }
  state_ = std::move(state);
  state_.equation() = problem_.equation;
  balance_.reset();
  detail::BubbleMonitor& bubbles = monitors_->bubbles;
  if (!bubbles.tracker.has_looked()) bubbles.tracker = Tracker(bubbles.fate);
  bubbles.tracker.go_deeper(tracking_rules(settings_));
  bubbles.fate = monitors_->constraint.believed(bubbles.tracker.fate());
  show();
  work_ = {};
  t_reported_ = -1;
  started_ = axis_reported_ = true;
}

void Simulation::use(std::unique_ptr<Stepper> stepper) {
  if (is_adaptive()) throw InputError("an adaptive grid makes its own steppers", {"grid"});
  detail::check_terms_are_known(settings_);
  if (problem_.equation.has_terms() && stepper && !stepper->feels_potential())
    throw InputError("this stepper does not say that it feels the potential, or added terms",
                     {"potential", "terms"});
  stepper_ = detail::completed(grid_, std::move(stepper), false);
  problem_.equation.surface = stepper_->surface();
  problem_.given.cfl = settings_.cfl;
  problem_.given.method = problem_.settings.method = detail::stored_method("own");
}

void Simulation::on_step(std::function<void(const AxisSample&)> observer) {
  step_observers_.push_back(std::move(observer));
}

void Simulation::on_pause(std::function<void(bool)> observer) {
  pause_observers_.push_back(std::move(observer));
}

void Simulation::on_sample(std::function<void(const Sample&)> observer) {
  sample_observers_.push_back(std::move(observer));
}

void Simulation::stop_when(std::function<bool(const Sample&)> condition) {
  on_sample([this, condition = std::move(condition)](const Sample& sample) {
    stopped_ = stopped_ || condition(sample);
  });
}

void Simulation::prepare() {
  if (!stepper_) detail::check_method(settings_, grid_.team().size());
  if (!started_) start(make_initial_data(problem_, make_profile(problem_)));
  // An outcome is read off a map on the settings' target.
  detail::BubbleMonitor& bubbles = monitors_->bubbles;
  detail::ConstraintMonitor& constraint = monitors_->constraint;
  state_.surface = stepper().surface();
  if (state_.surface) {
    constraint.t_strayed = constraint.phi_max = 0;
    bubbles.fate = constraint.believed(bubbles.fate);
    balance_.reset();
    show();
  }
  if (!bubbles.tracker.has_looked()) look();
  if (!std::exchange(axis_reported_, true)) {
    fill_ghosts(grid_, state_.q);
    record_axis(grid_, state_.q, trace_, 0);
    measure_lines(1, 0);
    report_axis(1);
  }
}

Fate Simulation::run() {
  prepare();
  const detail::BubbleMonitor& bubbles = monitors_->bubbles;
  const detail::GridMonitor& grid = monitors_->grid;
  stopped_ = false;
  const Stop asked = state_.surface ? Stop::never : settings_.stop,
             stop = is_adaptive() ? std::max(asked, Stop::collapse) : asked;
  while (true) {
    const long step = step_;
    const bool last = step >= schedule_.steps() || ends_at(stop, bubbles.tracker);
    for (const auto& observer : pause_observers_) observer(last);
    if (last && bubbles.step_looked < step) look();  // a resumed run would not look here
    if (last || schedule_.samples(step)) take_sample();
    for (const auto& observer : pause_observers_) {
      if (stopped_ && !last) observer(true);
    }
    if (last || stopped_) break;
    long next = std::min(schedule_.next_pause(step), bubbles.next_look);
    if (is_adaptive()) next = std::clamp(grid.next_survey, step + 1, next);
    advance(static_cast<int>(next - step));
    if (step_ >= bubbles.next_look) look();
    if (is_adaptive() && step_ >= grid.next_survey) adapt();
    report_axis(0);
  }
  fill_ghosts(grid_, state_.q);
  weigh();
  show();
  return bubbles.fate.fate();
}

const detail::Monitors& detail::monitors_of(const Simulation& simulation) {
  return *simulation.monitors_;
}

void detail::save(const Simulation& simulation, Memory& memory) {
  simulation.monitors_->remember(memory);
  MemoryPart of_method(memory, "method.");
  if (simulation.stepper_) simulation.stepper_->remember(of_method);
}

Stepper& Simulation::stepper() {
  if (!stepper_) stepper_ = make_stepper(settings_, grid_);
  return *stepper_;
}

void Simulation::advance(int steps) {
  const int traced = step_observers_.empty() || !traces_the_axis() ? 0 : steps;
  const long counted = stepper().laplacians(), per_step = info_of(settings_.method).laplacians;
  const auto start = std::chrono::steady_clock::now();
  const auto account_for = [&](int done) {
    work_.seconds +=
        std::chrono::duration<double>(std::chrono::steady_clock::now() - start).count();
    work_.laplacians += std::max(per_step * done, stepper().laplacians() - counted);
    measure_lines(std::min(done, traced), step_ + 1);
    history_.step = step_ += done;
    balance_.reset();
    report_axis(std::min(done, traced));
  };
  try {
    stepper().advance(state_, schedule_.dt(), steps, std::span(trace_).first(traced));
    if (const auto fault = state_.fault(grid_)) throw Breakdown(*fault, steps - 1);
  } catch (const Breakdown& breakdown) {
    account_for(breakdown.steps_done());
    throw Breakdown(
        fmt::format("the run broke down in step {}, at t = {:.8g}: {}", step_ + 1,
                    schedule_.time(step_ + 1), state_.fault(grid_).value_or(breakdown.what())),
        breakdown.steps_done());
  }
  account_for(steps);
}

}  // namespace wavemap
