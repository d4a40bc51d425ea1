#include "wavemap/runs/detail/sweep_plan.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <boost/crc.hpp>
#include <set>

#include "wavemap/evolve/schedule.hpp"
#include "wavemap/evolve/setup.hpp"
#include "wavemap/runs/detail/jobs.hpp"

namespace wavemap::detail {
namespace {

namespace fs = std::filesystem;

// The last `parts` parts of a path.
std::string tail_of(const fs::path& path, long parts) {
  const fs::path whole = fs::absolute(path).lexically_normal().relative_path();
  fs::path tail;
  for (auto part = whole.end(); part != whole.begin() && parts-- > 0;) {
    --part;
    tail = tail.empty() ? *part : *part / tail;
  }
  return tail.string();
}

// Data files go by as few parts of their paths as tell them apart.
long parts_needed(const std::set<std::string>& files) {
  constexpr long all = 64;
  const auto distinct = [&](long parts) {
    std::set<std::string> tails;
    for (const std::string& file : files) tails.insert(tail_of(file, parts));
    return tails.size();
  };
  const std::size_t count = distinct(all);
  long parts = 1;
  while (distinct(parts) < count) ++parts;
  return parts;
}

std::string folder_name(const Case& one, long path_parts) {
  std::vector<std::string> parts;
  for (const auto& [key, value] : one) {
    std::string text = to_text(value);
    if (key == "data-file" && !text.empty()) text = tail_of(text, path_parts);
    std::ranges::replace_if(
        text, [](char c) { return c == '/' || static_cast<unsigned char>(c) < ' '; }, '_');
    // A formula may be too long for a name, so its end is replaced by a checksum.
    if (text.size() > 100 && key != "data-file") {
      boost::crc_32_type crc;
      crc.process_bytes(text.data(), text.size());
      text = fmt::format("{}~{:08x}", text.substr(0, 40), crc.checksum());
    }
    parts.push_back(fmt::format("{}={}", key, text));
  }
  return fmt::format("{}", fmt::join(parts, "+"));
}

}  // namespace

SweepPlan::SweepPlan(Settings base, const std::vector<Case>& cases)
    : base_(std::move(base)), cases_{cases.size(), [&cases](std::size_t k) { return cases[k]; }} {
  check();
}

SweepPlan::SweepPlan(const Experiment& experiment)
    : base_(experiment.settings()), cases_(cases_of(experiment)), experiment_(&experiment) {
  check();
}

Settings SweepPlan::run(std::size_t k) const {
  const Case one = values(k);
  Settings run = with_case(base_, one);
  if (experiment_ != nullptr) {
    run.data = experiment_->data_of(run);
    take_snapshot_grid(run, *experiment_);
  }
  run.out = (fs::path(base_.out) / folder_name(one, path_parts_)).string();
  return run;
}

bool SweepPlan::has_folder(const std::string& name) const {
  return std::ranges::binary_search(folder_hashes_, std::hash<std::string>{}(name));
}

void SweepPlan::check() {
  if (size() == 0)
    throw InputError("nothing is varied; add --vary key=a,b,c, or a [vary] table to the file");
  std::set<std::string> files;
  for (std::size_t k = 0; k < size(); ++k) {
    for (const auto& [key, value] : values(k)) {
      if (std::ranges::count(varied_, key) == 0) varied_.push_back(key);
      if (key == "data-file" && !to_text(value).empty()) files.insert(to_text(value));
    }
  }
  path_parts_ = parts_needed(files);

  for (std::size_t k = 0; k < size(); ++k) {
    const Settings one = run(k);
    const std::string name = fs::path(one.out).filename().string();
    if (has_folder(name))
      throw InputError("two runs would share the folder " + one.out + "; give each value once");
    const std::size_t hash = std::hash<std::string>{}(name);
    folder_hashes_.insert(std::ranges::lower_bound(folder_hashes_, hash), hash);
    const Problem problem = runnable(one);
    if (one.solver == Solver::plane)
      static_cast<void>(Schedule(one, make_grid(problem).axis().finest()));
    if (one.data == Data::profile) load_profile(problem, unheard);
    jobs_ = std::min(jobs_, jobs_that_fit(one));
  }
}

}  // namespace wavemap::detail
