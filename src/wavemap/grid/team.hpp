/// \file
/// The processes that share one grid.
#pragma once

#include <cstddef>
#include <span>

namespace wavemap {

/// What the solver needs of message passing. The base class is a team of one; MpiTeam is the other.
class Team {
 public:
  virtual ~Team() = default;

  /// The team of this process alone.
  static Team& solo() {
    static Team alone;
    return alone;
  }

  /// This process's number, from 0.
  virtual int rank() const { return 0; }
  /// The number of processes.
  virtual int size() const { return 1; }
  /// How many of them share this machine.
  virtual int size_here() const { return 1; }
  /// Whether this is the process that speaks and writes for all.
  bool leads() const { return rank() == 0; }

  /// Starts to send `values`, which must stay untouched until wait().
  virtual void send([[maybe_unused]] int to, [[maybe_unused]] std::span<const double> values) {}
  /// Starts to receive `values`. Messages between two processes arrive in order.
  virtual void receive([[maybe_unused]] int from, [[maybe_unused]] std::span<double> values) {}
  /// Completes every send and receive.
  virtual void wait() {}

  /// Gives everyone the bytes of process `from`.
  virtual void broadcast([[maybe_unused]] int from, [[maybe_unused]] std::span<std::byte> bytes) {}
  /// Completes a table for everyone, of which process r has filled the items from `first[r]` up to
  /// `first[r + 1]`.
  virtual void complete([[maybe_unused]] std::span<std::byte> table,
                        [[maybe_unused]] std::span<const int> first) {}
  /// The least of everyone's values. It also serves as a barrier.
  virtual long least(long value) { return value; }
};

}  // namespace wavemap
