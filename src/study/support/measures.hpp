/// \file
/// Quantities that more than one section takes from a run.
#pragma once

#include "study/support/study.hpp"

namespace wavemap::study {

/// The run `name` and those of `name-coarse`, from the coarsest grid to the finest.
Runs three_grids(const Study& study, const std::string& name);

/// \f$|1 - E(t)/E(0)|\f$ for the energy `column`; if `corrected`, with \f$E - \Delta E\f$.
/// \f$\int\lambda\phi\f$ times `lambda_phi` is taken off \f$E\f$ first.
Curve energy_error(const Run& run, const std::string& label, const std::string& column,
                   bool corrected = false, double lambda_phi = 0);

/// \f$|s/s_\text{exact} - 1|\f$ at the times of `scale` from `from` to `to`.
Curve scale_error(const Curve& scale, const Curve& exact, double from, double to);

/// The error of a value from the finest of some runs, given the same value from the coarsest.
class MeshError {
 public:
  /// The runs differ in `radial-step`, or else in `growth`.
  explicit MeshError(const Runs& runs);
  /// The bar of `fine`, as the self-check would give it.
  double operator()(double coarse, double fine) const;

 private:
  double ratio_;
  int order_;
};

/// The order between the last two points of a curve of errors; NaN if it has only one.
double last_order(const Curve& errors);

/// The middle of the final bracket of the search in `folder`.
double threshold_in(const std::filesystem::path& folder);

/// When \f$|\phi|\f$ first passed 1, which is as far from the sphere as that is wide, or else when
/// the run failed. It is infinite for a run that did not break down.
double breakdown_time(const Run& run);

/// The `columns` of each stored profile of a radial run, by time.
std::map<double, Columns> profiles_of(const Run& run, const std::vector<std::string>& columns);

/// The speed \f$\beta\f$ against the scale, both rising, on the way down to a radial run's minimum,
/// or to its first one `below` some scale.
Curve speed_by_scale(const Run& run, double below = 0);

/// \f$\nu = s\ddot s/\dot s^2\f$ at the scale `s`, from the `speed` at the scales around it.
double nu_around(double s, const std::function<double(double)>& speed);

/// The harmonic map's \f$w\f$ against \f$r/s\f$, out to `to`, as a row of dots.
Curve static_profile(double to);

/// The panel without its legend, for when its neighbour's serves it too.
Panel without_legend(Panel panel);

/// A circle around the origin.
Curve circle(const std::string& label, double radius);

/// A power law of the given order, a little above the data.
Curve guide(const Curve& data, double order);

}  // namespace wavemap::study
