/// \file
/// The program as one process or as several under `mpirun`. The build picks one of two
/// implementations.
#pragma once

#include <string>

#include "wavemap/grid/team.hpp"

namespace wavemap::cli {

/// Joins the other processes, if a launcher started any. \throws InputError if it did and this
/// build has no MPI.
Team& join_team();

/// Leaves the team and returns `status`. A failure is printed once, and ends every process.
int leave_team(int status, const std::string& failure);

}  // namespace wavemap::cli
