/// \file
/// Everything that defines an experiment. Each member is a TOML key and a flag of the same name,
/// with a hyphen for the underscore; keys.hpp joins the three.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "wavemap/grid/axis.hpp"
#include "wavemap/model/formula.hpp"
#include "wavemap/model/profiles.hpp"
#include "wavemap/steppers/method.hpp"

namespace wavemap {

/// Which equation is solved.
enum class Solver {
  plane,   ///< the extrinsic equations in two dimensions
  radial,  ///< the equivariant equation in one
};

/// How the nodes are spaced.
enum class Spacing {
  uniform,   ///< equally
  graded,    ///< finest at the origin
  adaptive,  ///< finest where the map is steep, and remade as that changes
};

/// The family of initial data.
enum class Data {
  ring,      ///< the paper's Ring
  gaussian,  ///< a GaussianRing
  soliton,   ///< the StaticSolution; its name in files and flags is `static`
  bartels,   ///< bartels_profile()
  profile,   ///< a table of \f$r, \theta_0, \theta_1\f$ in `data_file`
  snapshot,  ///< a stored state in `data_file`
  formula,   ///< the user's Formulas
};

/// When a run ends before `t_end`.
enum class Stop {
  never,     ///< it does not
  collapse,  ///< once it has collapsed
  fate,      ///< once it has collapsed or bounced
};

/// What the series of a run in the plane holds.
enum class ColumnSet {
  usual,  ///< the columns that its settings make worth having
  all,    ///< every column
};

/// Whether a radial or adaptive run is repeated on a coarser mesh, for its errors.
enum class SelfCheck {
  on,   ///< it is
  off,  ///< it is not
};

/// Settings::growth while nobody has set it; growth_of() then chooses by the grid. It reads as the
/// graded grid's value, and its last bit tells it from a 0.025 that was typed.
constexpr double usual_growth = 0.025 * (1 + 0x1p-52);
/// The same for Settings::radial_step; see radial_step_of().
constexpr double usual_radial_step = 0.004 * (1 + 0x1p-52);

/// An experiment. The defaults are those of the paper's sections 6.1 to 6.3, with Rattle's
/// multipliers in closed form.
struct Settings {  // NOLINT(clang-analyzer-optin.performance.Padding): clients rely on the order
  Solver solver = Solver::plane;                                 ///< which equation
  Method method = Method::rattle;                                ///< the stepper
  ConstraintSolver constraint_solver = ConstraintSolver::exact;  ///< Rattle's multipliers

  Domain domain = Domain::full;            ///< the whole square or a quarter
  double size = 1;                         ///< the square's half side
  Boundary boundary = Boundary::neumann;   ///< its boundary
  Spacing grid = Spacing::uniform;         ///< the spacing of nodes
  int points = 641;                        ///< nodes on a side of a uniform grid
  std::optional<double> finest = {};       ///< Grading::finest
  double growth = usual_growth;            ///< Grading::growth; see growth_of()
  double radial_step = usual_radial_step;  ///< the radial solver's \f$\Delta\xi\f$

  Data data = Data::ring;           ///< the family of initial data
  std::string data_file = {};       ///< the table or snapshot
  double amplitude = 0.4;           ///< \f$A\f$
  double offset = 0;                ///< added to the amplitude, to step away from a threshold
  double r1 = 0.5;                  ///< Ring::r1
  double r2 = 1;                    ///< Ring::r2
  int n = 4;                        ///< Ring::n
  double radius = 0.5;              ///< GaussianRing::radius
  double width = 0.1;               ///< GaussianRing::width
  Motion motion = Motion::ingoing;  ///< how a ring starts
  double scale = 0.1;               ///< StaticSolution::scale
  int winding = 1;                  ///< \f$k\f$
  double deform = 0;                ///< Deformation::epsilon
  int mode = 2;                     ///< Deformation::mode
  double tilt = 0;                  ///< the angle by which the origin's node starts off its pole

  double t_end = 1.6;              ///< the run ends at the first step at or after this time
  std::optional<double> cfl = {};  ///< \f$\Delta t\f$ over the finest spacing; see courant_number()
  Stop stop = Stop::never;         ///< when to end sooner
  double min_scale = 1e-8;  ///< the scale that counts as a collapse, where the grid follows it
  std::optional<int> every = {};  ///< steps between samples; by default 0.005 `size` in time
  std::optional<int> threads =
      {};  ///< threads in each process; by default all that are worth having

  std::string out = "wavemap-out";          ///< the run's folder
  std::vector<double> snapshot_times = {};  ///< times at which to store the state
  double snapshot_interval = 0;             ///< the time between further snapshots, or 0 for none
  double checkpoint_seconds = 60;           ///< wall-clock time between checkpoints, or 0 for none

  double low = 0.8;         ///< one end of a threshold search
  double high = 0.84;       ///< the other
  double tolerance = 1e-8;  ///< the width at which the search ends

  double wall_seconds = 0;  ///< the wall-clock time within which to end, or 0 for no limit
  /// What `data_file` held when the run was made. It is no key: a run fills it in and stores it.
  std::string data_digest = {};
  Target target = Target::sphere;            ///< where the map has its values
  double spin = 0;                           ///< Swirl::spin
  double twist = 0;                          ///< Swirl::twist
  std::string theta = {};                    ///< Formulas::theta
  std::string phi = {};                      ///< Formulas::phi
  std::string u = {};                        ///< Formulas::u
  std::string v = {};                        ///< Formulas::v
  std::string w = {};                        ///< Formulas::w
  Definitions let = {};                      ///< Formulas::let: the table `[let]`
  std::vector<double> snapshot_scales = {};  ///< scales at which to store the state
  std::string vary = "amplitude";            ///< the key or name that a search varies
  ColumnSet columns = ColumnSet::usual;      ///< what `series.csv` holds
  double bounce_factor = 1.5;                ///< the growth of the scale that counts as a bounce
  std::optional<int> order = {};             ///< of the finite differences; see order_of()
  SelfCheck self_check = SelfCheck::on;      ///< whether there is a coarser twin
  std::string theta_t = {};                  ///< the rate of `theta`, in place of its derivative
  std::string phi_t = {};                    ///< that of `phi`
  std::string u_t = {};                      ///< that of `u`
  std::string v_t = {};                      ///< that of `v`
  std::string w_t = {};                      ///< that of `w`
  Kernels kernels = Kernels::tuned;          ///< which program takes the method's step
  double constraint_damping = 1;             ///< \f$\gamma\f$ times the finest spacing
  std::string stereographic = {};            ///< Formulas::stereographic
  std::string potential = {};                ///< \f$V\f$, as a formula; none if it is empty
  int dimension = 2;                         ///< of space, for the radial solver
  std::string warp = {};                     ///< \f$g(\theta)\f$ of a target of revolution
  std::string terms = {};  ///< the names of the added terms that act, with commas between them
  std::string on = {};     ///< `name=level` of the number that a search follows, if not the outcome

  /// Member by member; `order` and `growth` by the values that they stand for.
  bool operator==(const Settings& other) const;
};

/// The formulas of an experiment with `data = formula`.
Formulas formulas_of(const Settings& settings);

/// `order` if it is set. Otherwise the paper's 4 on a fixed grid, and 8 on the adaptive one.
int order_of(const Settings& settings);

/// `growth` if it is set. Otherwise 0.025; an adaptive grid is always as fine as the bubble needs,
/// and can afford more.
double growth_of(const Settings& settings);

/// `radial_step` if it is set, and otherwise 0.004.
double radial_step_of(const Settings& settings);

/// Whether bubbles and degrees have a meaning; see Equation::is_planar().
bool is_planar(const Settings& settings);

/// What the method may read of the settings.
MethodOptions method_options(const Settings& settings);

/// The largest `cfl` at which the stepper is linearly stable.
double stability_limit(const Settings& settings);

/// `cfl` if it is set. Otherwise the paper's 0.2 on a uniform grid; on a graded grid, whose finest
/// cells are far smaller than anything that moves, 0.45; on an adaptive one 0.4; and for the radial
/// solver three quarters of its limit. A method that is not stable at those takes less.
double courant_number(const Settings& settings);

/// Checks each value and how they fit together. \throws InputError with the keys at fault.
void validate(const Settings& settings);

}  // namespace wavemap
