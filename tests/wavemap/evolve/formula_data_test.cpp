/// \file
/// Tests of the winding, the symmetries and the flaws of formulas.

#include "wavemap/settings/formula_data.hpp"

#include "support/folders.hpp"
#include "wavemap/evolve/setup.hpp"
#include "wavemap/io/experiment.hpp"
#include "wavemap/radial/evolution.hpp"

namespace wavemap::tests {
namespace {

// The TOML may use `ring`, and a `lump` of radius 0.01 at (a, b).
Settings with_formulas(const std::string& toml, double a = 0, double b = 0) {
  return from_toml(fmt::format("{}\n[let]\nring = 'max(0, 16*(r+t-0.5)*(1-r-t))^4 / 2'\n"
                               "lump = 'max(0, 1 - ((x - {})^2 + (y - {})^2) / 1e-4)^4'",
                               toml, a, b),
                   "test");
}

RadialData radial_data_of(const Settings& settings) {
  return radial_data(settings, make_profile(settings));
}

double radial_energy_of(const std::string& toml) {
  const Settings settings = with_formulas(toml);
  const RadialSlice start =
      RadialSolver(radial_data_of(settings), radial_options(settings)).slice();
  return start.kinetic.back() + start.potential.back();
}

std::string refusal_in_plane(const Settings& settings) {
  return message_of(
      [&] { sample(make_grid(settings), make_initial_data(settings, make_profile(settings))); });
}

std::string formula_warnings(const std::string& toml) {
  std::string all;
  warn_of_formulas(with_formulas(toml), [&](const std::string& text) { all += text + '\n'; });
  return all;
}

}  // namespace

/// However the ring is typed, it has the energy of the built-in one.
TEST(FormulaData, HaveTheEnergyThatTheySay) {
  const double ring = radial_energy_of("amplitude = 0.5");
  for (const char* toml : {"theta = '0.5*max(0,16*(r+max(t,0)-0.5)*(1-r-max(t,0)))^4'",
                           "theta = 't >= 0 ? ring : 0'", "theta = 'ring'\nphi = '-sigma'",
                           "theta = 'max(0,16*(r-0.5)*(1-r))^4/2'\n"
                           "theta-t = '32*max(0,16*(r-0.5)*(1-r))^3*(1.5-2*r)'"}) {
    EXPECT_NEAR(radial_energy_of(toml), ring, 1e-11) << toml;
  }
  EXPECT_EQ(radial_energy_of("theta = '0.3 < r < 0.6 ? r*sin(pi*r/0.3)^4 : 0'"),
            radial_energy_of("theta = '0.3 < r && r < 0.6 ? r*sin(pi*r/0.3)^4 : 0'"));
  EXPECT_NEAR(radial_energy_of("theta = '(abs(r+t-0.5)<0.4)*exp(-((r+t-0.5)/0.1)^2)'"),
              radial_energy_of("theta = 'exp(-((r+t-0.5)/0.1)^2)'"), 1e-6);
}

/// The winding is found wherever it is typed.
TEST(FormulaData, Wind) {
  for (const auto& [toml, winding] : std::vector<std::pair<std::string, int>>{
           {"winding = 3", 3},
           {"theta = 'ring'\nwinding = 2", 2},
           {"theta = 'ring'\nphi = '3*sigma'", 3},
           {"theta = 'ring'\nphi = 'r - 2*atan2(y, x) + t'\nwinding = 2", -2},
           {"theta = 'ring * (1 + x / 9)'\nphi = '32*sigma + sin(sigma)'", 32},
           {"theta = '0'\ntheta-t = 'ring * (2 + x)'\nphi = '4*sigma'", 4},
           {"u = 'x^2 - y^2'\nv = '-2*x*y'\nw = '1e-8 - r^4'", -2},
           {"u = 'x^2 - y^2 - 0.04'\nv = '2*x*y'\nw = '1'", 2},
           {"u = 'cos(ring)'\nv = 'sin(ring)*cos(sigma)'\nw = 'sin(ring)*sin(sigma)'", 1},
           {"theta = 'ring'\nphi = '0'\nwinding = 2", 2},
           {"theta = 'ring'\nphi = '3*'", 1}}) {
    EXPECT_EQ(winding_of(with_formulas(toml)), winding) << toml;
  }
}

/// A winding in `phi` gives the bits that the key gives, and a negative one their mirror image.
TEST(FormulaData, WindInPhiAsByTheKey) {
  const auto point = [](const std::string& toml) {
    const Settings settings = with_formulas("theta = 'ring'\n" + toml);
    EXPECT_TRUE(radial_data_of(settings).angle);
    return make_initial_data(settings, make_profile(settings))(0.6, 0.3);
  };
  const Point key = point("winding = 3"), typed = point("phi = '3*sigma'"),
              back = point("phi = '-3*sigma'");
  EXPECT_EQ(norm2(typed.q - key.q) + norm2(typed.p - key.p), 0);
  EXPECT_EQ(norm2(reflect({1, -1, 1}, back.q) - key.q), 0);

  const RadialData mirror = radial_data_of(with_formulas("theta = 'ring'\nphi = '-sigma - r'")),
                   plain = radial_data_of(with_formulas("theta = 'ring'\nphi = 'sigma - r'"));
  EXPECT_TRUE(mirror.mirrored && !plain.mirrored);
  EXPECT_EQ(norm2(mirror.map(0.7, 0).q - plain.map(0.7, 0).q), 0);
}

/// A small lump breaks each symmetry wherever it lies, and the refusal says where.
TEST(FormulaData, SymmetriesSeeEveryNode) {
  for (const auto& [a, b] : {std::pair(0.3, 0.4), {-0.7, -0.1}, {-0.2, 0.9}, {0.1, -0.6}}) {
    EXPECT_THAT(message_of([&, a = a, b = b] {
                  radial_data_of(with_formulas("theta = 'ring + lump'", a, b));
                }),
                HasSubstr("equivariant"));
    EXPECT_THAT(
        refusal_in_plane(
            with_formulas("theta = 'ring + lump'\ndomain = 'quarter'\npoints = 51", a, b)),
        HasSubstr(fmt::format("mirror symmetry: at ({}{}, ", a > 0 && b > 0 ? "-" : "", a)));
  }
  EXPECT_THAT(
      message_of([] { radial_data_of(with_formulas("theta = 'ring'\ntheta-t = 'lump'", 0, 0.3)); }),
      HasSubstr("the velocity is off by"));
  EXPECT_THAT(
      message_of([] { radial_data_of(with_formulas("u = 'x - 0.3'\nv = 'y'\nw = '0.1'")); }),
      HasSubstr("equivariant"));
  EXPECT_THAT(refusal_in_plane(
                  with_formulas("theta = 'lump'\nboundary = 'periodic'\npoints = 41", 1, 0.35)),
              HasSubstr("not periodic: at (1, 0.35) the map is off by 0.96"));
  EXPECT_TRUE(
      radial_data_of(with_formulas("u = 'x'\nv = 'y'\nw = '0.1 + t - r^2'\nradial-step = 0.02"))
          .map);
}

/// Tolerances are relative, so a strong wave on the hyperbolic plane is periodic.
TEST(FormulaData, StrongWavesArePeriodic) {
  for (const int height : {6, 10}) {
    EXPECT_EQ(refusal_in_plane(
                  from_toml(fmt::format("target = 'hyperbolic'\nboundary = 'periodic'\npoints = "
                                        "81\nu = 'sinh(f)'\nv = 0\nw = 'cosh(f)'\n"
                                        "let.f = '{}*cos(pi*x+pi*y-sqrt(2)*pi*t)'",
                                        height),
                            "test")),
              "(no error)");
  }
}

/// A value that is not finite is traced to its key and character, by both solvers.
TEST(FormulaData, NameWhatIsNotFinite) {
  for (const auto& [toml, message] : std::vector<std::pair<std::string, std::string>>{
           {"theta = '(r < 0.5) * r * exp(2000 * r - 1000)'", "condition ? value : 0"},
           {"theta = 'r * sqrt(0.6 - r)'", "theta has no real value at character 5"},
           {"theta = 'r'\ntheta-t = 'r / (r > 0.5)'", "theta-t "},
           {"theta = 'r * sqrt(t)'", "theta has no finite derivative"},
           {"u = 'x'\nv = 'y'\nw = '0'", "cannot be scaled onto the target"},
           {"theta = '1'\nphi = '2 * sigma + r'", "tears the map"}}) {
    const Settings settings = with_formulas("points = 21\n" + toml);
    EXPECT_THAT(refusal_in_plane(settings), HasSubstr(message));
    EXPECT_THAT(
        message_of([&] { RadialSolver(radial_data_of(settings), radial_options(settings)); }),
        HasSubstr(message));
  }
}

/// Large jumps and velocities off the target are named with their place, and nothing else is.
TEST(FormulaData, WarnOfFlaws) {
  for (const auto& [toml, message] : std::vector<std::pair<std::string, std::string>>{
           {"theta = '(r + t < 0.5) * r'", "r = 0.5."},
           {"theta = 'r < 1e-4 ? r * 1e4 : 0'", "r = 0.0001."},
           {"theta = 'ring * (x > -0.7)'", "(x, y) = (-0.7, "},
           {"theta = 'ring'\nphi = 'sigma / 2'", ", 0), r = 0.7"},
           {"theta = 'ring'\nphi = 'r > 0 ? atan(y / x) : 0'", "(x, y) = (0, "},
           {"theta = 'floor(2 * r) / 4'", "jump by 0.25"},
           {"theta = 't > 0 ? ring : 0'", "just after t = 0"},
           {"u = 'x'\nv = 'y'\nw = '1'\nw-t = '1'", "projected"}}) {
    EXPECT_THAT(formula_warnings(toml), HasSubstr(message)) << toml;
  }
  for (const char* toml :
       {"amplitude = 1", "theta = 't >= 0 ? ring : 0'",
        "theta = '(abs(r+t-0.5)<0.4)*exp(-((r+t-0.5)/0.1)^2)'",
        "theta = 'ring * (1 + cos(sigma))'\nphi = '3 * sigma + x'", "theta = '2 * atan(1e-9 / r)'",
        "theta = 'r < 0.5 ? r : 1 - r'", "theta = 'ring'\ntheta-t = 'r < 0.5 ? r : 0'",
        "theta = 'pi * max(0, 1 - hypot(x - t, y - 0.3) / 0.2)'\nphi = 'atan2(y - 0.3, x - t)'",
        "u = 'sin(x)'\nv = '0'\nw = 'cos(x)'\nu-t = 'cos(x)'\nw-t = '-sin(x)'"}) {
    EXPECT_EQ(formula_warnings(toml), "") << toml;
  }
}

}  // namespace wavemap::tests
