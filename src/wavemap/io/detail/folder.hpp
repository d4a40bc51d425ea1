// The rules by which a run takes possession of a folder.
#pragma once

#include <filesystem>
#include <optional>

#include "wavemap/evolve/settings.hpp"
#include "wavemap/io/detail/descriptor.hpp"
#include "wavemap/io/run.hpp"

namespace wavemap::detail {

// Throws InputError if the settings would not continue the series that `stored` began.
void check_same_run(const Settings& settings, const Settings& stored);

// Changes nothing. Throws InputError if the folder holds a run that may not be replaced or resumed.
void check_folder(const Settings& settings, const RunOptions& options);

// Holds the folder against other processes for as long as it lives.
class FolderLock {
 public:
  explicit FolderLock(const std::filesystem::path& folder);

 private:
  std::optional<Descriptor> directory_;
};

// Stores the settings and withdraws the summary. Unless `keep`, removes an earlier run's files too,
// and no others.
void begin_run(const Settings& settings, bool keep);

}  // namespace wavemap::detail
