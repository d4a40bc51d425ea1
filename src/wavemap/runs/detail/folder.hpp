// The rules by which a run takes possession of a folder.
#pragma once

#include <filesystem>
#include <memory>
#include <optional>
#include <span>
#include <string>

#include "wavemap/io/detail/descriptor.hpp"
#include "wavemap/runs/run.hpp"
#include "wavemap/settings/settings.hpp"

namespace wavemap::detail {

// Throws InputError if the settings would not continue the series that `stored` began.
void check_same_run(const Settings& settings, const Settings& stored);

// The settings with the digest of their data file. A run that is resumed keeps the order and the
// growth that it began with, unless they are set, and its digest if it has lost the file.
Settings with_stored(Settings settings, const RunOptions& options);

// Throws InputError if `out` is no folder, or if it is to be both replaced and resumed.
void check_request(const Settings& settings, const RunOptions& options);

// The one rule for a folder that may hold a run, a search or whatever the `noun` says, with its
// settings in the file `plan`. That is continued under --resume and replaced under --force, and is
// otherwise refused with an InputError. So are `results` without a plan. Changes nothing.
bool continues(const Settings& settings, const RunOptions& options, const std::string& noun,
               const std::string& plan, std::span<const std::string> results);

// Changes nothing. Throws InputError if the folder holds a run that may not be replaced or resumed,
// or if the snapshots would fill it without bound.
void check_folder(const Settings& settings, const RunOptions& options);

// Removes the files of a run, and no others.
void remove_run(const std::filesystem::path& folder);

// Makes a folder, and holds it against other processes for as long as it lives. Throws InputError.
class FolderLock {
 public:
  explicit FolderLock(const std::filesystem::path& folder);

 private:
  std::optional<Descriptor> file_;
};

// Makes the folder ready for a run, and gives the leader its lock. It stores the settings and
// withdraws the summary. Unless `keep`, it removes an earlier run's files too, and no others. Every
// process of the team must call it.
std::unique_ptr<FolderLock> claim_folder(const Settings& settings, const RunOptions& options,
                                         bool keep);

}  // namespace wavemap::detail
