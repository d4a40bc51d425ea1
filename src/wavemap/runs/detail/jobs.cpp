#include "wavemap/runs/detail/jobs.hpp"

#include <omp.h>

#include <algorithm>
#include <atomic>
#include <exception>
#include <memory>
#include <utility>

#include "wavemap/evolve/setup.hpp"

namespace wavemap::detail {

int jobs_that_fit(const Settings& settings) {
  double jobs = omp_get_max_threads() / static_cast<double>(settings.threads.value_or(1));
  if (settings.solver == Solver::plane) {
    static const double memory = 0.8 * memory_available();
    jobs = std::min(jobs, memory / memory_needed(settings));
  }
  return std::max(1, static_cast<int>(jobs));
}

Jobs::Jobs(std::size_t count, int at_a_time, RunOptions options)
    : count_(count),
      options_(std::move(options)),
      cores_(omp_get_max_threads()),
      at_a_time_(at_a_time > 0 ? at_a_time : cores_) {
  if (options_.team->size() > 1) at_a_time_ = 1;  // the processes share each grid
}

RunOptions Jobs::options_for(double share) {
  RunOptions own{options_.resume, options_.force, options_.team, options_.interrupt};
  own.started = options_.started;
  own.trial_progress = options_.trial_progress;
  own.progress = [this, share, before = std::make_shared<double>(0)](double fraction, double t) {
    const auto lock = silence();
    done_ += share * (fraction - std::exchange(*before, fraction));
    options_.progress(std::clamp(done_, 0.0, 1.0), t);
  };
  own.warn = [this](const std::string& text) {
    const auto lock = silence();
    options_.warn(text);
  };
  return own;
}

void Jobs::assign(Settings& run, RunOptions& own) const {
  if (workers_ > 1 && !run.threads) run.threads = std::max(1, cores_ / workers_);
  own.warn = [warn = own.warn, name = std::filesystem::path(run.out).filename().string()](
                 const std::string& text) { warn(name + ": " + text); };
}

void Jobs::run(const Work& work) { run_first(count_, work); }

void Jobs::run(std::span<const std::size_t> numbers, const Work& work) {
  run_first(numbers.size(),
            [&](std::size_t n, RunOptions own) { work(numbers[n], std::move(own)); });
}

void Jobs::run_first(std::size_t count, const Work& work) {
  workers_ = static_cast<int>(std::min<std::size_t>(at_a_time_, count));
  std::atomic<std::size_t> next = 0;
  const auto take_jobs = [&] {
    for (std::size_t k = next++; k < count; k = next++)
      work(k, options_for(1 / static_cast<double>(count_)));
  };
  if (workers_ <= 1) return take_jobs();

  // The workers are OpenMP's, so that OMP_PROC_BIND spreads them. Threads of our own would inherit
  // the one core to which it binds the first.
  std::exception_ptr failure;
  const int levels = omp_get_max_active_levels();
  omp_set_max_active_levels(std::max(levels, 2));
#pragma omp parallel num_threads(workers_) proc_bind(spread)
  try {
    take_jobs();
  } catch (...) {
    next = count;
#pragma omp critical
    if (!failure) failure = std::current_exception();
  }
  omp_set_max_active_levels(levels);
  if (failure) std::rethrow_exception(failure);
}

}  // namespace wavemap::detail
