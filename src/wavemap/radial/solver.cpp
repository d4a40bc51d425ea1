#include "wavemap/radial/solver.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <boost/numeric/odeint/stepper/runge_kutta4_classic.hpp>
#include <limits>
#include <numbers>
#include <utility>

#include "wavemap/radial/detail/equation.hpp"
#include "wavemap/steppers/stepper.hpp"

namespace wavemap {

using detail::RadialMesh;

// Lengths and times in the mesh and the state are multiples of `unit`.
struct RadialSolver::Parts {
  static constexpr double infinity = std::numeric_limits<double>::infinity();
  // The fields at one radius as `q`, and their rates as `p`. An angle is the first component.
  using Values = std::function<Point(double r)>;

  Parts(RadialData initial_data, RadialOptions given)
      : data(std::move(initial_data)),
        options(std::move(given)),
        system{options.winding, options.equation, data.angle ? 1 : 3,
               data.angle ? data.angle(0).theta : 0},
        equation({options.core, options.edge, options.step}, system) {
    system.equation.target = options.target;
    system.angle_unit = detail::angle_unit_of(system.equation);
  }

  const RadialMesh& mesh() const { return equation.mesh(); }

  void use_mesh(double core, double outer) {
    edge = outer;
    equation = {{core, edge, options.step}, system, unit};
    odeint = {};
  }

  // Moves to a new mesh. `inside` gives the solution, and `outside` the value that the boundary
  // keeps.
  void remesh(double core, double outer, const Values& inside, const Values& outside) {
    const detail::RadialEquation next({core, outer, options.step}, system);
    detail::RadialState moved = next.zeros();
    for (int i = 0; i <= next.mesh().cells + RadialMesh::ghosts; ++i) {
      const double r = next.mesh().radius(i);
      Point point = i < next.mesh().cells ? inside(r) : Point{outside(r).q, {}};
      if (i == 0) point = {{0, 0, std::copysign(1, point.q.w)}, {}};
      const std::array q{point.q.u, point.q.v, point.q.w}, p{point.p.u, point.p.v, point.p.w};
      for (int f = 0; f < system.fields; ++f) {
        next.field(moved, f)[i] = q.at(f);
        next.rate(moved, f)[i] = p.at(f);
      }
    }
    next.fill_ghosts(moved);
    use_mesh(core, outer);
    y = std::move(moved);
    t_base = t;
    steps_on_mesh = 0;
  }

  Point initial(double r) const {
    const Angle angle = data.angle ? data.angle(r) : Angle{};
    const Point point = data.angle ? Point{{angle.theta - system.pole, 0, 0}, {angle.theta_t, 0, 0}}
                                   : data.map(r, 0);
    if (!std::isfinite(norm2(point.q) + norm2(point.p))) {
      throw InputError(fmt::format("the initial data are not finite at r = {:.4g}", r),
                       {"theta", "phi", "u", "v", "w"});
    }
    return point;
  }

  Point interpolated(double r) const {
    const double index = std::min(mesh().index_of(r), mesh().cells + 1.0);
    const auto from = [&](int first) {
      const auto value = [&](int f) {
        return f < system.fields
                   ? detail::interpolate(equation.field(y, first + f), index, mesh().cells)
                   : 0;
      };
      return Vec3{value(0), value(1), value(2)};
    };
    return {from(0), from(system.fields)};
  }

  // A potential of frequency m brings the length 1/m. A core of 16 such lengths keeps the step
  // stable, and lets every error shrink with the mesh.
  void follow_potential() {
    const OfAngle& V = system.equation.meridian_potential;
    const double m = std::sqrt(equation.stiffness(y));
    if (!std::isfinite(m + detail::value_at(V.value, system.pole) +
                       detail::slice_of(equation, y).of_V.back()))
      throw detail::potential_not_finite();
    if (m * options.edge > 1e6) {
      throw InputError(
          fmt::format("the potential is too stiff: it oscillates at the frequency {:.3g}, "
                      "which no mesh of this size can follow",
                      m),
          {"potential"});
    }
    const bool pulls = std::abs(detail::value_at(V.slope, system.pole)) > 1e-9 * (m * m + 1e-3);
    if (system.fields == 1 &&
        (pulls || (system.winding % 2 == 1 && detail::uneven_at(V, system.pole)))) {
      throw InputError(
          fmt::format("the potential lacks the symmetry that the radial solver needs: it "
                      "must be even about theta = {:.6g}, the map's value at the origin",
                      system.pole),
          {"potential"});
    }
    options.core = std::min(options.core, 16 / m);
  }

  // [regrid]
  // The core that suits the solution now. The gap between the two bounds stops it from dithering.
  double wanted_core() const {
    const double core = mesh().core;
    const double length = 2 / equation.steepest_slope(y);
    if (length < core / 8) return core / 2;
    return length > core / 2 && unit * core < options.core ? 2 * core : core;
  }
  // [regrid]

  // [cone]
  // The time left is about s/β, and so is the radius of the cone. Three times that is kept. The
  // core stays the same number, and the unit changes by `ratio` in its place.
  void keep_cone(double ratio) {
    const double cone = bubble.speed > 0 ? 3 * bubble.scale / bubble.speed : infinity;
    const double kept = std::min(edge, std::max(cone, 10 * mesh().core));
    horizon = std::min(horizon, unit * kept);
    const Values rescaled = [&](double r) {
      const Point point = interpolated(ratio * r);
      return Point{point.q, ratio * point.p};
    };
    unit *= ratio;
    remesh(mesh().core, kept / ratio, rescaled, rescaled);
  }
  // [cone]

  double dt() const { return unit * options.cfl * mesh().spacing(0); }
  // The mirror y → -y turns the plane's orientation, and leaves the map along the x axis as it is.
  int orientation() const { return data.mirrored ? -1 : 1; }

  void measure() { bubble = detail::bubble_of(equation, y); }

  // What a checkpoint holds besides the core and y.
  auto numbers() {
    return std::array{&edge, &unit, &horizon, &t, &t_base, &steps_on_mesh, &last_step};
  }

  RadialData data;
  RadialOptions options;
  detail::RadialSystem system;
  detail::RadialEquation equation;
  detail::RadialState y;
  boost::numeric::odeint::runge_kutta4_classic<detail::RadialState> odeint;
  detail::RadialBubble bubble{};
  double edge = 0, unit = 1;
  double horizon = infinity, t = 0, t_base = 0, steps_on_mesh = 0, last_step = 0;  // in true units
};

double RadialSlice::least_cosine() const {
  std::vector<double> cosines(theta.size());
  detail::apply_to_row(detail::Elementary::cosine, theta, cosines);
  return std::cos(theta[std::ranges::min_element(cosines) - cosines.begin()]);
}

RadialSolver::RadialSolver(Profile data, const RadialOptions& options)
    : RadialSolver(RadialData{std::move(data)}, options) {}

RadialSolver::RadialSolver(RadialData data, const RadialOptions& options)
    : parts_(std::make_unique<Parts>(std::move(data), options)) {
  Parts& s = *parts_;
  const Parts::Values initial = [&](double r) { return s.initial(r); };
  s.remesh(options.core, options.edge, initial, initial);
  if (options.target == Target::revolution && !std::isfinite(slice().energy()) &&
      std::isfinite(slice().of_V.back())) {
    throw InputError("the warp is not finite on the initial data", {"warp"});
  }
  if (s.system.equation.meridian_potential.value) s.follow_potential();
  if (s.options.core < core()) s.remesh(s.options.core, options.edge, initial, initial);
  while (s.wanted_core() < core()) {
    if (core() < 1e-13) throw InputError("the initial data jump at the origin", {"data"});
    s.remesh(s.wanted_core(), options.edge, initial, initial);
  }
  s.measure();
}

RadialSolver::~RadialSolver() = default;

void RadialSolver::step(double t_limit) {
  Parts& s = *parts_;
  // Near a collapse Δt is far below the round-off of t, so the steps are counted and not added up.
  const double dt = s.dt();
  const double t_next = s.t_base + ++s.steps_on_mesh * dt;
  const bool whole = t_next < t_limit;
  s.last_step = whole ? dt : std::min(t_limit - s.t, 2 * dt);
  s.odeint.do_step(std::ref(s.equation), s.y, 0.0, s.last_step / s.unit);
  s.equation.project(s.y);
  s.horizon -= s.last_step;
  s.t = whole ? t_next : t_limit;
  if (!whole) {
    s.t_base = s.t;
    s.steps_on_mesh = 0;
  }

  // NaN spreads by 16 nodes a step, so a sparse search finds it at once.
  for (int i = 1; i < s.mesh().cells; i += 16) {
    if (std::isfinite(s.equation.field(s.y, 0)[i])) continue;
    throw Breakdown(fmt::format("the radial solution turned to NaN at t = {:.10g}, near r = "
                                "{:.4g}; lower radial-step or cfl",
                                s.t, s.unit * s.mesh().radius(i)),
                    0);
  }
  if (const double wanted = s.wanted_core(); wanted != s.mesh().core) {
    if (scale() < s.options.cone_below || s.horizon < Parts::infinity) {
      s.keep_cone(wanted / s.mesh().core);
    } else {
      s.remesh(
          wanted, s.edge, [&](double r) { return s.interpolated(r); },
          [&](double r) { return s.initial(r); });
    }
  }
  s.measure();
}

double RadialSolver::time() const { return parts_->t; }
double RadialSolver::scale() const { return parts_->unit * parts_->bubble.scale; }
double RadialSolver::speed() const { return parts_->bubble.speed; }
double RadialSolver::last_step() const { return parts_->last_step; }
double RadialSolver::horizon() const { return parts_->horizon; }
double RadialSolver::core() const { return parts_->unit * parts_->mesh().core; }

double RadialSolver::phase() const { return parts_->bubble.phase; }

double RadialSolver::next_time() const {
  return parts_->t_base + (parts_->steps_on_mesh + 1) * parts_->dt();
}

void RadialSolver::sight(Look& look) const {
  const Parts& s = *parts_;
  look.t = s.t;
  look.interval = s.last_step;
  look.horizon = s.horizon;
  if (!s.system.equation.is_planar()) look.width = 2 * s.unit / s.equation.steepest_ingoing(s.y);
  detail::find_radial(s.equation, s.y, s.bubble, look.sightings);
  for (Sighting& seen : look.sightings) {
    seen.scale *= s.unit;
    seen.degree *= s.orientation();
  }
}

double RadialSolver::width() const {
  if (parts_->options.winding == 1) return scale();
  Look look;
  sight(look);
  return std::ranges::min(look.sightings, {}, &Sighting::scale).scale;
}

std::vector<double> RadialSolver::state() const {
  std::vector<double> state{parts_->mesh().core};
  for (const double* number : parts_->numbers()) state.push_back(*number);
  state.insert(state.end(), parts_->y.begin(), parts_->y.end());
  return state;
}

void RadialSolver::restore(std::span<const double> state) {
  Parts& s = *parts_;
  const std::size_t head = 1 + s.numbers().size();
  if (state.size() < head ||
      state.size() !=
          head + 2UL * s.system.fields * RadialMesh(state[0], state[1], s.options.step).stored()) {
    throw InputError("the radial state belongs to another mesh");
  }
  for (std::size_t k = 1; k < head; ++k) *s.numbers().at(k - 1) = state[k];
  s.use_mesh(state[0], s.edge);
  s.y.assign(state.begin() + static_cast<long>(head), state.end());
  s.measure();
}

RadialSlice RadialSolver::slice() const {
  RadialSlice slice = detail::slice_of(parts_->equation, parts_->y);
  const bool from_south = parts_->system.fields == 3 && parts_->equation.field(parts_->y, 2)[0] < 0;
  for (std::size_t i = 0; i < slice.r.size(); ++i) {
    slice.r[i] *= parts_->unit;
    slice.theta[i] =
        from_south ? std::numbers::pi - slice.theta[i] : slice.theta[i] + parts_->system.pole;
    slice.theta_t[i] /= from_south ? -parts_->unit : parts_->unit;
  }
  slice.charge *= parts_->unit;
  return slice;
}

}  // namespace wavemap
