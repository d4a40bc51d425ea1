// The two kinds of run. Each fills its folder and returns the summary, which the caller stores.
#pragma once

#include <functional>

#include "wavemap/io/run.hpp"

namespace wavemap::detail {

// `take_folder(keep)` is called once all input has been read, and before anything is written.
using TakeFolder = std::function<void(bool keep)>;

Summary record_plane_run(const Settings& settings, const RunOptions& options,
                         const TakeFolder& take_folder);
Summary record_radial_run(const Settings& settings, const RunOptions& options,
                          const TakeFolder& take_folder);

// Unwinds the loop when the user interrupts it.
struct Interrupted {};

}  // namespace wavemap::detail
