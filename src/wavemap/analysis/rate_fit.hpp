/// \file
/// Fits of the scale \f$s(t)\f$ to a rate of collapse.
///
/// The paper's law, from Ovchinnikov and Sigal, is
/// \f[ s = c\,(T - t)\exp\Bigl(-\sqrt{b - \ln(T - t)}\Bigr) \f]
/// with \f$c = 1.04/e\f$; Kim \cite kim2022 proves \f$c = 2/e\f$. Ceres minimises the plain sum of
/// squares. See \ref derivations_fit.
#pragma once

#include <array>
#include <limits>
#include <map>
#include <optional>
#include <span>
#include <string>
#include <utility>
#include <vector>

#include "wavemap/errors.hpp"

namespace wavemap {

/// The law to fit.
enum class RateModel {
  paper,  ///< the law above with \f$c = 1.04/e\f$; finds \f$T\f$ and \f$b\f$
  kim,    ///< the same with \f$c = 2/e\f$
  free,   ///< the same, and finds \f$c\f$ too
  power,  ///< \f$s = c\,(T - t)^\alpha\f$; finds \f$T\f$, \f$c\f$ and \f$\alpha\f$
};

/// The names of the models, in the order of RateModel.
const std::vector<std::string>& rate_model_names();

/// What to fit, and where.
struct FitOptions {
  double from = 0.836;                 ///< the first time of the window; the default is the paper's
  double to = 0.85;                    ///< the last
  RateModel model = RateModel::paper;  ///< the law
  bool relative = false;  ///< fit \f$\ln s\f$, as a window over several decades of \f$s\f$ needs
};

/// A fitted number.
struct Estimate {
  double value = std::numeric_limits<double>::quiet_NaN();  ///< NaN if the model has no such number
  double error = 0;  ///< its error, or 0 if the model fixes it
};

/// The result of a fit.
struct RateFit {
  RateModel model = RateModel::paper;  ///< the law
  Estimate T;                          ///< the time of collapse
  Estimate b;                          ///< \f$b\f$
  Estimate prefactor;                  ///< \f$c\f$
  Estimate exponent;                   ///< \f$\alpha\f$
  double residual = 0;                 ///< the sum of squares, which is twice Ceres's cost
  int points = 0;                      ///< the number of samples in the window

  /// The fitted scale at time `t`; NaN where the law has no value.
  double operator()(double t) const;
};

/// Fits the samples with `from` ≤ t ≤ `to`. The errors are standard errors, which know only of the
/// scatter; those of fit_series() can be quoted.
/// \throws InputError if the window has too few samples, or the scale does not shrink across it.
/// \throws RunError if Ceres does not converge, or the law does not describe the data.
RateFit fit_rate(std::span<const double> t, std::span<const double> scale,
                 const FitOptions& options = {});

/// The parts of the error of a fitted number. One that is unknown is empty.
struct ErrorParts {
  double scatter = 0;                 ///< twice the standard error
  std::optional<double> window = {};  ///< what is still to change as the window nears the collapse
  std::optional<double> mesh = {};    ///< from the same fit to the run's twin

  /// The sum of those that are known.
  double sum() const { return scatter + window.value_or(0) + mesh.value_or(0); }
};

namespace detail {

constexpr std::array<std::pair<const char*, Estimate RateFit::*>, 4> rate_numbers{
    {{"T", &RateFit::T},
     {"b", &RateFit::b},
     {"prefactor", &RateFit::prefactor},
     {"exponent", &RateFit::exponent}}};

// The same collapse at another resolution.
struct TwinDescent {
  double zero = 0;                                 // the time at which none is left
  double ratio = 0;                                // of its spacings to the run's
  std::vector<double> time_left = {}, speed = {};  // at the scale of each of the run's rows, or NaN
};

struct RateErrors {
  std::map<std::string, ErrorParts> parts;  // of each number that is fitted
  std::vector<std::string> drifting;        // the names of those that show no limit
};

// The result of `fit`, or nothing if the data do not allow it.
template <class Fit>
auto if_possible(Fit fit) -> std::optional<decltype(fit())> {
  try {
    return fit();
  } catch (const InputError&) {
    return std::nullopt;
  } catch (const RunError&) {
    return std::nullopt;
  }
}

// The errors of a `fit` to the last of these rows.
RateErrors errors_of(const RateFit& fit, std::span<const double> t, std::span<const double> scale,
                     const FitOptions& options, const std::optional<TwinDescent>& twin);

}  // namespace detail
}  // namespace wavemap
