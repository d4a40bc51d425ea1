/// \file
/// A Team of MPI processes. Link to `wavemap::mpi`, which exists in builds made with MPI.
#pragma once

#include <mpi.h>

#include <vector>

#include "wavemap/grid/team.hpp"

namespace wavemap {

/// The processes of a communicator. Only the main thread calls MPI.
class MpiTeam final : public Team {
 public:
  /// MPI must have been started, with `MPI_THREAD_FUNNELED` or more.
  explicit MpiTeam(MPI_Comm communicator);

  int rank() const override { return rank_; }
  int size() const override { return size_; }
  int size_here() const override { return size_here_; }
  void send(int to, std::span<const double> values) override;
  void receive(int from, std::span<double> values) override;
  void wait() override;
  void broadcast(int from, std::span<std::byte> bytes) override;
  void complete(std::span<std::byte> table, std::span<const int> first) override;
  long least(long value) override;

 private:
  MPI_Comm communicator_;
  int rank_ = 0, size_ = 1, size_here_ = 1;
  std::vector<MPI_Request> pending_;
  std::vector<int> counts_, starts_;
};

}  // namespace wavemap
