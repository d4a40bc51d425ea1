#include <cstdlib>

#include "cli/console.hpp"
#include "cli/launch.hpp"

namespace wavemap::cli {

Team& join_team() {
  // Otherwise each process would quietly do the whole run, into the same folder.
  for (const char* name : {"OMPI_COMM_WORLD_SIZE", "PMI_SIZE"}) {
    const char* size = std::getenv(name);
    if (size == nullptr || std::string(size) == "1") continue;
    throw InputError("this wavemap was built without MPI; rebuild it with make MPI=1");
  }
  return Team::solo();
}

int leave_team(int status, const std::string& failure) {
  if (!failure.empty()) say("wavemap: " + failure);
  return status;
}

}  // namespace wavemap::cli
