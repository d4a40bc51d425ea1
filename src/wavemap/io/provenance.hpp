/// \file
/// Which program made a result.
#pragma once

namespace wavemap {

/// The release, such as "1.0.0".
const char* version();
/// The git commit that was built, with "-dirty" if the source differed from it, or "unknown".
const char* commit();
/// The compiler and its version.
const char* compiler();

}  // namespace wavemap
