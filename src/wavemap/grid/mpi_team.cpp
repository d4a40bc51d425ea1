#include "wavemap/grid/mpi_team.hpp"

namespace wavemap {

MpiTeam::MpiTeam(MPI_Comm communicator) : communicator_(communicator) {
  MPI_Comm_rank(communicator, &rank_);
  MPI_Comm_size(communicator, &size_);
  MPI_Comm machine = MPI_COMM_NULL;
  MPI_Comm_split_type(communicator, MPI_COMM_TYPE_SHARED, 0, MPI_INFO_NULL, &machine);
  MPI_Comm_size(machine, &size_here_);
  MPI_Comm_free(&machine);
  counts_.resize(size_);
  starts_.resize(size_);
}

void MpiTeam::send(int to, std::span<const double> values) {
  MPI_Isend(values.data(), static_cast<int>(values.size()), MPI_DOUBLE, to, 0, communicator_,
            &pending_.emplace_back());
}

void MpiTeam::receive(int from, std::span<double> values) {
  MPI_Irecv(values.data(), static_cast<int>(values.size()), MPI_DOUBLE, from, 0, communicator_,
            &pending_.emplace_back());
}

void MpiTeam::wait() {
  MPI_Waitall(static_cast<int>(pending_.size()), pending_.data(), MPI_STATUSES_IGNORE);
  pending_.clear();
}

void MpiTeam::broadcast(int from, std::span<std::byte> bytes) {
  MPI_Bcast(bytes.data(), static_cast<int>(bytes.size()), MPI_BYTE, from, communicator_);
}

void MpiTeam::complete(std::span<std::byte> table, std::span<const int> first) {
  const int item = static_cast<int>(table.size() / first.back());
  for (int rank = 0; rank < size_; ++rank) {
    starts_[rank] = item * first[rank];
    counts_[rank] = item * (first[rank + 1] - first[rank]);
  }
  MPI_Allgatherv(MPI_IN_PLACE, 0, MPI_DATATYPE_NULL, table.data(), counts_.data(), starts_.data(),
                 MPI_BYTE, communicator_);
}

long MpiTeam::least(long value) {
  MPI_Allreduce(MPI_IN_PLACE, &value, 1, MPI_LONG, MPI_MIN, communicator_);
  return value;
}

}  // namespace wavemap
