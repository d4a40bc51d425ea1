#include <mpi.h>

#include <chrono>
#include <cstdlib>
#include <optional>
#include <thread>

#include "cli/console.hpp"
#include "cli/launch.hpp"
#include "wavemap/grid/mpi_team.hpp"

namespace wavemap::cli {
namespace {

std::optional<MpiTeam> team;
MPI_Comm failures = MPI_COMM_NULL;  // apart from the solver's, where others may be waiting

// Most failures are met by every process at once. The wait grows with the rank, so that if only
// some have failed, the lowest of them speaks and ends the rest.
bool everyone_has_failed(int rank, int size) {
  using Clock = std::chrono::steady_clock;
  const auto deadline = Clock::now() + std::chrono::milliseconds(500 + 3000L * rank / size);
  MPI_Request all_here = MPI_REQUEST_NULL;
  MPI_Ibarrier(failures, &all_here);
  int done = 0;
  while (MPI_Test(&all_here, &done, MPI_STATUS_IGNORE) == MPI_SUCCESS && done == 0 &&
         Clock::now() < deadline) {
    std::this_thread::sleep_for(std::chrono::milliseconds(2));
  }
  return done != 0;
}

}  // namespace

Team& join_team() {
  // Starting MPI takes a noticeable time, so a plain call does without.
  const auto set = [](const char* name) { return std::getenv(name) != nullptr; };
  if (!set("OMPI_COMM_WORLD_SIZE") && !set("PMI_SIZE") && !set("PMIX_RANK")) return Team::solo();
  int provided = 0;
  MPI_Init_thread(nullptr, nullptr, MPI_THREAD_FUNNELED, &provided);
  MPI_Comm_dup(MPI_COMM_WORLD, &failures);
  return team.emplace(MPI_COMM_WORLD);
}

int leave_team(int status, const std::string& failure) {
  if (!failure.empty()) {
    const bool alone = team && !everyone_has_failed(team->rank(), team->size());
    if (!team || alone || team->leads()) say("wavemap: " + failure);
    if (alone) MPI_Abort(MPI_COMM_WORLD, status);
  }
  if (team) MPI_Finalize();
  return status;
}

}  // namespace wavemap::cli
