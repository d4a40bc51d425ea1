#include "wavemap/runs/detail/batch_folder.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "wavemap/io/files.hpp"

namespace wavemap::detail {
namespace {

namespace fs = std::filesystem;

std::vector<fs::path> entries_of(const fs::path& folder) {
  std::error_code missing;
  return {fs::directory_iterator(folder, missing), fs::directory_iterator()};
}

// The folders of the searches that a phase boundary `along` a key would replace.
std::vector<fs::path> points_in(const fs::path& folder, const Layout& layout,
                                const std::string& along) {
  std::vector<fs::path> points = along.empty() ? std::vector<fs::path>{} : entries_of(folder);
  std::erase_if(points, [&](const fs::path& point) {
    return !point.filename().string().starts_with(along + '=') || !exists(point / layout.plan);
  });
  return points;
}

// The plan goes last, so that a kill never leaves records without it.
void remove_batch(const fs::path& folder, const Layout& layout) {
  for (const std::string& name : layout.results) fs::remove(folder / name);
  for (const fs::path& record : entries_of(folder / layout.records)) {
    if (record.extension() == ".json") fs::remove(record);
  }
  std::error_code not_empty;
  fs::remove(folder / layout.records, not_empty);
  fs::remove(folder / layout.plan);
}

}  // namespace

bool BatchFolder::resumes(const Layout& layout, const Settings& settings, const RunOptions& options,
                          const std::string& along) {
  std::vector<std::string> results = layout.results;
  for (const fs::path& point : points_in(settings.out, layout, along))
    results.push_back(point.filename());
  if (!continues(settings, options, layout.noun, layout.plan, results)) return false;
  Experiment stored;
  stored.read(fs::path(settings.out) / layout.plan);
  const auto kind = [](const std::string& key, const std::string& second) {
    return second.empty() ? key : key + " along " + second;
  };
  const std::string before = kind(stored.settings().vary, stored.along());
  if (before != kind(settings.vary, along)) {
    throw InputError(fmt::format(
        "the {} in {} is of {}, not {}; choose another --out, or start afresh with --force",
        layout.noun, settings.out, before, kind(settings.vary, along)));
  }
  if (const Key& key = resolution_key(settings); leaves_resolution_open(stored.settings()) &&
                                                 key.get(settings) != key.get(stored.settings())) {
    throw InputError(fmt::format("the {} in {} chooses its own {}; leave that out to resume, or "
                                 "start afresh with --force",
                                 layout.noun, settings.out, key.name),
                     {key.name});
  }
  check_same_run(settings, stored.settings());
  return true;
}

BatchFolder::BatchFolder(Batch& batch, const Layout& layout, Settings settings,
                         const std::string& rest, const std::string& along)
    : records_(fs::path(settings.out) / layout.records) {
  if (!batch.stores()) return;
  const fs::path folder = settings.out;
  Team& team = *batch.options().team;
  settings.data_digest = digest_of(settings.data_file);
  resumes(layout, settings, batch.options(), along);
  team.least(0);  // nobody is still reading what the leader is about to change
  if (!team.leads()) return;

  batch.claim();
  if (folder != batch.folder()) {
    const auto lock = [this, folder] { lock_.emplace(folder); };
    exists(folder) ? lock() : batch.change(lock);
  }
  // Another process may have come and gone before the lock was taken.
  const bool goes_on = resumes(layout, settings, batch.options(), along);
  if (exists(folder / layout.plan)) batch.protect();
  for (const fs::path& point : points_in(folder, layout, along)) {
    const FolderLock unused(point);
    batch.protect();
    if (!goes_on) batch.change([=, &layout] { remove_batch(point, layout); });
  }
  batch.withdraw(folder, layout.results);
  const auto clear = [=, &layout] { remove_batch(folder, layout); };
  if (!goes_on) batch.change(clear);
  batch.on_refusal(clear);
  batch.write(folder / layout.plan, to_toml(settings, layout.command) + rest);
}

}  // namespace wavemap::detail
