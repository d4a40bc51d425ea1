// Initial data of your own: a bubble that is thrown off centre and squeezed.
// The program follows it, and fits a power law to its size.

#include <cstdio>
#include <vector>
#include <wavemap/analysis/rate_fit.hpp>
#include <wavemap/evolve/simulation.hpp>

int main() {
  using namespace wavemap;
  Settings settings;
  settings.points = 201;
  settings.t_end = 0.25;

  // The static solution around (0.1, 0), with the velocity that shrinks its scale at this rate.
  const double scale = 0.2, rate = 0.4;
  const InitialData centred = from_profile([=](double r) {
    return Angle{StaticSolution{scale}(r).theta, 2 * rate * r / (scale * scale + r * r)};
  });

  Simulation simulation(settings);
  simulation.start([&](double x, double y) { return centred(x - 0.1, y); });

  // The origin's scale says nothing of a bubble elsewhere, so ask for the bubble's own.
  std::vector<double> times, sizes;
  simulation.on_sample([&](const Sample& sample) {
    times.push_back(sample.axis.t);
    sizes.push_back(sample.bubble.scale_minor);
  });
  simulation.run();

  const RateFit fit = fit_rate(times, sizes, {.from = 0.1, .to = 0.25, .model = RateModel::power});
  std::printf("the bubble shrinks from %.3f to %.3f, heading for T = %.2f\n", sizes.front(),
              sizes.back(), fit.T.value);
}
