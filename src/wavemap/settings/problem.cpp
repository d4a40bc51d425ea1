#include "wavemap/settings/problem.hpp"

#include <fmt/format.h>

#include <cmath>
#include <numbers>

#include "wavemap/model/detail/formula_map.hpp"
#include "wavemap/settings/detail/terms.hpp"
#include "wavemap/settings/formula_data.hpp"
#include "wavemap/settings/keys.hpp"
#include "wavemap/steppers/detail/tryout.hpp"

namespace wavemap {
namespace {

void require(bool condition, const std::string& message, const std::vector<std::string>& keys) {
  if (!condition) throw InputError(message, keys);
}

void validate_data(const Settings& s) {
  require(s.r1 < s.r2, fmt::format("the ring needs r1 < r2, but r1 = {} and r2 = {}", s.r1, s.r2),
          {"r1", "r2"});
  require(s.data != Data::ring || s.r1 < s.size * std::numbers::sqrt2,
          fmt::format("the ring starts at r1 = {}, outside a domain of size = {}; raise size", s.r1,
                      s.size),
          {"size", "r1"});
  const bool from_file = s.data == Data::profile || s.data == Data::snapshot;
  require(!from_file || !s.data_file.empty(), "these data come from a file: name it in data-file",
          {"data"});
  require(from_file || s.data_file.empty(),
          "data-file is read only with data = profile or data = snapshot", {"data-file"});
  require(s.data != Data::snapshot || (s.deform == 0 && s.tilt == 0 && s.spin == 0 && s.twist == 0),
          "a snapshot is taken as it is; drop deform, tilt, spin and twist",
          {"deform", "tilt", "spin", "twist"});
  require(
      s.data == Data::formula || (s.theta + s.phi + s.u + s.v + s.w + s.theta_t + s.phi_t + s.u_t +
                                  s.v_t + s.w_t + s.stereographic)
                                     .empty(),
      "formulas are read only with data = formula",
      {"theta", "phi", "u", "v", "w", "theta-t", "phi-t", "u-t", "v-t", "w-t", "stereographic"});
  if (s.data != Data::formula) return;
  require(s.deform == 0 && s.tilt == 0, "write deform and tilt into the formula itself",
          {"deform", "tilt"});
}

void validate_equation(const Settings& s) {
  const bool revolves = s.target == Target::revolution;
  require(s.solver == Solver::radial || s.dimension == 2,
          fmt::format("dimension = {} needs solver = radial; the other solver is for the plane",
                      s.dimension),
          {"dimension"});
  require(s.solver == Solver::radial || !revolves, "target = revolution needs solver = radial",
          {"target"});
  require(s.solver == Solver::plane || s.terms.empty(),
          fmt::format("terms = {} needs solver = plane; the radial solver takes only a potential",
                      s.terms),
          {"terms", "solver"});
  require(!revolves || !s.warp.empty(),
          "target = revolution needs its metric: set warp, to \"sin(theta)\" for the sphere",
          {"target"});
  require(revolves || s.warp.empty(), "warp is read only with target = revolution", {"warp"});
}

void validate_plane(const Settings& s) {
  require(order_of(s) % 4 == 0, fmt::format("order must be 4 or 8, not {}", order_of(s)),
          {"order"});
  require(s.grid != Spacing::graded || s.finest.has_value(),
          "grid = graded needs the finest spacing: set finest, to 1e-4 say", {"grid"});
  require(s.grid == Spacing::graded || !s.finest, "finest has no effect without grid = graded",
          {"finest"});
  require(s.grid != Spacing::adaptive || s.min_scale >= 1e-11 * s.size,
          "the adaptive grid needs min-scale >= 1e-11 size; the radial solver goes deeper",
          {"min-scale"});
  if (s.domain == Domain::full) return;
  require(s.spin == 0 && s.twist == 0,
          "spin and twist lack the quarter's mirror symmetry; use domain = full",
          {"spin", "twist", "domain"});
  require(s.deform == 0 || s.mode % 2 == 0,
          fmt::format("the odd mode = {} lacks the quarter's mirror symmetry; use domain = full",
                      s.mode),
          {"mode", "domain"});
  require(s.tilt == 0, "a tilt lacks the quarter's mirror symmetry; use domain = full",
          {"tilt", "domain"});
}

void require_symmetry(const Problem& problem, const std::function<Vec3(Vec3)>& image,
                      const char* lack, const char* advice) {
  const Potential& V = *problem.equation.potential;
  const std::optional<Vec3> q = V.asymmetry(image);
  if (!q) return;
  const Vec3 other = image(*q);
  throw InputError(
      fmt::format("the potential lacks {}: it is {:.6g} at (u, v, w) = ({:.3g}, {:.3g}, "
                  "{:.3g}), and {:.6g} at ({:.3g}, {:.3g}, {:.3g}); {}",
                  lack, V(*q), q->u, q->v, q->w, V(other), other.u, other.v, other.w, advice),
      {"potential"});
}

void validate_quarter(const Problem& problem) {
  detail::check_mirrors_of_terms(problem);
  if (!problem.equation.potential) return;
  for (const Vec3 signs : {Vec3{1, -1, 1}, Vec3{problem.winding % 2 == 0 ? 1.0 : -1.0, 1, 1}}) {
    require_symmetry(
        problem, [=](Vec3 q) { return reflect(signs, q); }, "the quarter's mirror symmetry",
        "use domain = full");
  }
}

// What the radial solver asks of the equation and the data together.
void validate_equivariance(const Problem& problem) {
  const Settings& s = problem.settings;
  const Equation& equation = problem.equation;
  require(s.deform == 0 && s.tilt == 0 && s.data != Data::snapshot,
          "the radial solver needs equivariant data: no deform, tilt or snapshot",
          {"deform", "tilt", "data"});
  const int most = equation.is_planar() ? 32 : 6;  // r^k must show on the first nodes
  require(std::abs(problem.winding) <= most,
          fmt::format("the data wind {} times, and the radial solver takes up to {} here",
                      problem.winding, most),
          {"phi", "u", "v", "winding"});
  const bool on_meridian =
      s.spin == 0 && s.twist == 0 && (!problem.formulas || problem.formulas->winds_plainly());
  const char* advice = "the data must be given by theta alone, without phi, spin or twist";
  require(on_meridian || equation.is_planar(),
          fmt::format("with another dimension or a target of revolution, {}", advice),
          {"dimension", "target"});
  require(on_meridian || s.potential.empty() || equation.potential,
          fmt::format("with a potential of theta, {}; or write it in w", advice), {"potential"});
  require(problem.winding % 2 == 0 || !detail::uneven_at(equation.squared_warp(), 0),
          "this warp is not odd, so the map is smooth at the origin only with an even winding; "
          "Yang-Mills has winding = 2",
          {"warp", "winding"});
  if (!equation.potential) return;
  const double c = std::cos(1.0), sin = std::sin(1.0);  // its multiples come close to every angle
  require_symmetry(
      problem,
      [=](Vec3 q) {
        return Vec3{c * q.u - sin * q.v, sin * q.u + c * q.v, q.w};
      },
      "the symmetry about the w axis that the radial solver needs", "use solver = plane");
}

Equation equation_of(const Settings& s, std::set<std::string>& names) {
  const detail::Scope scope{s.let, s.amplitude + s.offset, s.winding};
  Equation equation{s.target, s.dimension};
  if (!s.warp.empty()) equation.warp2 = detail::read_squared_warp(s.warp, scope, names);
  if (s.solver == Solver::plane)
    equation.surface = detail::surface_of(info_of(s.method), method_options(s));
  for (const Term& term : detail::terms_of(s)) equation.added.push_back(detail::by_rows(term));
  if (s.potential.empty()) return equation;
  std::set<std::string> used;
  if (s.solver == Solver::radial)
    equation.meridian_potential =
        detail::read_meridian_potential(s.potential, scope, s.target, used);
  if (used.contains("theta") || s.target == Target::revolution) {
    require(!used.contains("u") && !used.contains("v"),
            "a potential of theta cannot use u or v as well", {"potential"});
  } else {
    equation.potential = std::make_shared<Potential>(s.potential, scope, s.target, used);
  }
  names.merge(used);
  return equation;
}

}  // namespace

Problem detail::unchecked_problem(const Settings& settings) {
  Problem problem{settings, settings};
  if (settings.data == Data::formula) {
    problem.formulas = std::make_shared<FormulaMap>(formulas_of(settings));
    problem.names = problem.formulas->used();
  }
  problem.equation = equation_of(settings, problem.names);
  problem.winding = winding_of(settings);
  problem.settings.order = order_of(settings);
  problem.settings.growth = growth_of(settings);
  problem.settings.cfl = courant_number(settings);
  return problem;
}

Problem problem_of(const Settings& settings) {
  // Setting a key checks its range, and a program may have bypassed that.
  Settings scratch;
  for (const Key& key : keys()) {
    const std::optional<Value> value = key.get(settings);
    if (value && key.name != "method") key.set(scratch, *value);
  }
  require(!settings.out.empty(), "out must name a folder", {"out"});
  validate_equation(settings);
  validate_data(settings);
  Problem problem = detail::unchecked_problem(settings);
  if (settings.solver == Solver::radial) {
    validate_equivariance(problem);
  } else {
    validate_plane(settings);
    if (settings.domain == Domain::quarter) validate_quarter(problem);
  }
  return problem;
}

void validate(const Settings& settings) { detail::check_method(problem_of(settings).settings, 1); }

void detail::check_method(const Settings& settings, int processes) {
  const MethodInfo& method = info_of(settings.method);
  const bool radial = settings.solver == Solver::radial;
  require(radial || method.make,
          fmt::format("the run was made with the method \"{}\", which this program does not have; "
                      "only the program that added that method can run or resume it",
                      method.name),
          {"method"});
  check_terms_are_known(settings);
  const std::string lack = radial ? "" : unsupported(settings.method, settings, processes);
  require(lack.empty(), fmt::format("the method {} does not support {}", method.name, lack),
          {"method"});
  require(courant_number(settings) <= stability_limit(settings),
          fmt::format("cfl = {} is past the stability limit of {}; use {:.2g} or less",
                      courant_number(settings), radial ? "the radial solver" : method.name,
                      stability_limit(settings)),
          {"cfl", "method", "constraint-damping"});
}

std::string detail::unsupported(Method method, const Settings& settings, int processes) {
  const Abilities& can = info_of(method).supports;
  if (!can.hyperbolic && settings.target == Target::hyperbolic) return "target = hyperbolic";
  if (const char* terms = settings.potential.empty() ? "added terms" : "a potential";
      !(settings.potential + settings.terms).empty()) {
    if (!can.potential) return terms;
    Settings trial = settings;
    trial.method = method;
    std::set<std::string> names;
    if (ignores_terms(info_of(method), method_options(trial), equation_of(trial, names)))
      return terms +
             std::string(": its step ignores the force; call force() in place of laplacian()");
  }
  if (!can.unequal_spacings && settings.grid != Spacing::uniform)
    return "a graded or adaptive grid";
  if (!can.eighth_order && order_of(settings) == 8) return "order = 8; set order = 4";
  return !can.several_processes && processes > 1 ? "several processes; start it without mpirun"
                                                 : "";
}

}  // namespace wavemap
