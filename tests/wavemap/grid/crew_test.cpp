/// \file
/// Tests of the choice of threads and of their rows, on a made-up clock.

#include "wavemap/grid/detail/crew.hpp"

#include <gtest/gtest.h>

#include <random>

#include "wavemap/grid/detail/shares.hpp"

namespace wavemap::tests {

/// A crew keeps its threads on idle cores, gives way on busy ones, and comes back when they are
/// free.
TEST(Crew, GivesWayAndComesBack) {
  detail::Crew crew;
  double now = 0;
  // The time for a thousand loops of 1 ms of work each, if a parallel one takes `parallel`.
  const auto time_of = [&](double parallel) {
    const double start = now;
    for (int loop = 0; loop < 1000; ++loop) {
      const int threads = crew.threads_for(2, now);
      if (threads > 1) crew.note(threads, now, now + parallel, 1e-3);
      now += threads > 1 ? parallel : 1e-3;
    }
    return now - start;
  };
  EXPECT_NEAR(time_of(0.55e-3), 0.55, 1e-9);
  EXPECT_LT(time_of(3e-3), 1.1);
  time_of(0.55e-3);
  time_of(0.55e-3);
  EXPECT_NEAR(time_of(0.55e-3), 0.55, 1e-9);
}

/// Threads of unequal speeds come to finish together.
TEST(Shares, FollowTheSpeeds) {
  const std::array speeds{3.0, 2.0, 4.0};
  detail::Shares shares({10, 910}, 3);
  for (int pass = 0; pass < 20; ++pass) {
    for (int k = 0; k < 3; ++k) shares.note(k, shares.part(k).size() / speeds.at(k));
    shares.even_out();
  }
  for (int k = 0; k < 3; ++k) EXPECT_EQ(shares.part(k).size(), 100 * speeds.at(k));
}

/// Whatever the clock says, each row goes to one thread, and each thread has a row.
TEST(Shares, CoverTheRows) {
  std::mt19937 random(2012);
  for (const int rows : {5, 6, 9, 1000}) {
    detail::Shares shares({-2, rows - 2}, 5);
    for (int pass = 0; pass < 200; ++pass) {
      for (int k = 0; k < 5; ++k) shares.note(k, std::array{0.0, 1e-6, 1.0, 1e6}.at(random() % 4));
      shares.even_out();
      int next = -2;
      for (int k = 0; k < 5; ++k) {
        ASSERT_EQ(shares.part(k).begin, next);
        ASSERT_GT(shares.part(k).size(), 0);
        next = shares.part(k).end;
      }
      ASSERT_EQ(next, rows - 2);
    }
  }
}

}  // namespace wavemap::tests
