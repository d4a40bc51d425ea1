#include "wavemap/grid/detail/shares.hpp"

#include <omp.h>

#include <algorithm>
#include <cmath>
#include <numeric>

namespace wavemap::detail {

Shares::Shares(Range rows, int threads)
    : cuts_(threads + 1, rows.end), seconds_(threads), speeds_(threads, 1) {
  for (int k = 0; k < threads; ++k) cuts_[k] = rows.part(k, threads).begin;
}

void Shares::run_timed(const std::function<void(int)>& task) {
  run_tasks(static_cast<int>(speeds_.size()), [&](int thread) {
    const double start = omp_get_wtime();
    task(thread);
    note(thread, omp_get_wtime() - start);
  });
  even_out();
}

void Shares::even_out() {
  // A thread that was held up once must not lose its rows for long.
  constexpr double news = 0.4, slowest = 0.5, fastest = 2, shortest_time = 1e-9;
  const int threads = static_cast<int>(speeds_.size());
  const auto speed = [&](int k) { return part(k).size() / std::max(seconds_[k], shortest_time); };
  double mean = 0;
  for (int k = 0; k < threads; ++k) mean += speed(k) / threads;
  for (int k = 0; k < threads; ++k)
    speeds_[k] = std::lerp(speeds_[k], std::clamp(speed(k) / mean, slowest, fastest), news);

  const double rows_per_speed =
      (cuts_.back() - cuts_.front()) / std::accumulate(speeds_.begin(), speeds_.end(), 0.0);
  double cut = cuts_.front();
  for (int k = 1; k < threads; ++k) {
    cut += rows_per_speed * speeds_[k - 1];
    cuts_[k] = std::clamp(static_cast<int>(std::lround(cut)), cuts_[k - 1] + 1,
                          cuts_.back() - (threads - k));
  }
}

}  // namespace wavemap::detail
