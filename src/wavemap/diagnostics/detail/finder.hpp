// The bubbles of a map in the plane, at one instant. Every process of the team must call these,
// with Probe::ghost_depth() layers of ghost nodes filled, and gets the same answers.
#pragma once

#include <span>
#include <vector>

#include "wavemap/diagnostics/tracker.hpp"
#include "wavemap/model/state.hpp"

namespace wavemap::detail {

// The map and its derivatives at one point.
struct Jet {
  Vec3 value, dx, dy;
  double steepness2 = 0;  // -U·ΔU/2, which on the target is the mean of g_xx and g_yy
};

// A map between its nodes, anywhere in the plane: beyond the grid it is continued by its mirrors
// or periods.
class Probe {
 public:
  static constexpr int most_points = 400;  // on a circle

  // The layers of ghost nodes that must be filled.
  static int ghost_depth(const Grid& grid) { return 2 * grid.axis().reach() + 1; }

  explicit Probe(const Grid& grid);
  void use(const Field& q, Target target);

  // Off the grid, it is that of the place on the grid which is repeated or mirrored there.
  Jet jet(double x, double y) const;
  // The values at `points` equal steps of the angle, from 0. They last until the next call.
  std::span<const Vec3> circle(double x, double y, double radius, int points);
  // The same for another field, at the nearest nodes below, which needs no ghosts.
  std::span<const Vec3> rough_circle(const Field& field, double x, double y, double radius,
                                     int points);

 private:
  template <class Read>
  std::span<const Vec3> read_circle(double x, double y, double radius, int points, Read read);

  const Grid& grid_;
  const Field* q_ = nullptr;
  Target target_ = Target::sphere;
  std::vector<Vec3> values_, shares_;
  std::vector<int> owners_, ranks_;
};

// The area of the spherical triangle with these corners, with the sign of its orientation.
double triangle_area(Vec3 a, Vec3 b, Vec3 c);

// How often the map covers the sphere, to the nearest whole number.
int degree_of(const Grid& grid, const Field& q);

// The cells around a peak in which the density has its sign and at least half its size.
struct Lobe {
  double x = 0, y = 0;   // the centroid; or the peak, if it goes round a torus
  double radius = 0;     // the root mean square of the distance from there
  double peak = 0;       // the size of the density
  int sign = 1;          // of the density
  double content = 0;    // its integral, over 4π; or 0, if it goes round a torus
  double alignment = 1;  // the least product of neighbouring nodes
  double spacing = 0;    // the longer side of the peak's cell
  bool is_cut = false;   // whether it reaches past the window
};

// Some of the cells. Cell (i, j) lies between the nodes i and i + 1, and j and j + 1.
struct Window {
  Range columns, rows;
};

// Finds where the density of the degree, U·(U_x × U_y), is concentrated.
class LobeFinder {
 public:
  explicit LobeFinder(const Grid& grid);

  Window whole() const;
  // The lobe of the highest peak and those of the peaks above `least_peak`, the highest first. The
  // time is linear in the cells, apart from sorting the peaks.
  std::span<const Lobe> operator()(const Field& q, Target target, Window window, double least_peak);

  // These are of the last window.
  double alignment() const { return alignment_; }
  double phi_max() const { return phi_max_; }
  // How often the map covers the sphere there, mirror images included.
  double covered() const { return covered_; }

 private:
  struct RowPeaks {
    double density, chord2, phi, area;
  };
  struct Cell {
    int i, j;  // on a torus they go on past the edge
    float density;
  };

  float* cell(int i, int j);
  void fill(const Field& q, Target target);
  void list_peaks(float least);
  bool flood(Cell peak);
  Lobe describe(const Field& q, Target target);
  double alignment_in(const Field& q, Target target, Window box) const;

  const Grid& grid_;
  Window window_;
  std::vector<float> table_;  // in units of the domain, so that single precision has the range
  std::vector<double> inverse_width_;
  std::vector<float> width_;
  std::vector<RowPeaks> rows_;
  std::vector<Cell> peaks_, flooded_;
  std::vector<Lobe> lobes_;
  double alignment_ = 1, phi_max_ = 0, covered_ = 0;
};

// Examines the map around each lobe.
class Finder {
 public:
  explicit Finder(const Grid& grid) : grid_(grid), lobes_(grid), probe_(grid) {
    centres_.reserve(16);
  }

  // Fills the look with every bubble, a quarter's mirror images too, and with the strongest lobe if
  // that is none.
  void find(const State& state, Look& look);
  // The same, but only around the bubbles that the tracker knows, if it finds them there.
  void find_again(const State& state, const Tracker& tracker, Look& look);
  // What is seen now at the place of an earlier sighting.
  Sighting revisit(const Field& q, Target target, const Sighting& earlier);

  // The largest violation of the constraint where it has last looked.
  double phi_max() const { return lobes_.phi_max(); }

 private:
  // A lobe's sighting, with the radius of its equator if that encloses enough of the sphere.
  struct Examined : Sighting {
    Vec3 pole = {};  // the value at its centre
    double equator = 0;
    double explained = 0;  // the radius out to which the rings around it have been read
    double searched = 0;   // the radius out to which they have been sought
  };

  void find_in(const State& state, Window window, Look& look);
  void list(const Sighting& seen, Look& look) const;
  Examined examine(const Lobe& lobe, Target target, double farthest);
  bool is_ring_around(Examined& inner, const Lobe& lobe, const State& state, Look& look);
  void list_rings(const State& state, Examined& inner, double limit, Look& look);
  Jet climb_to_peak(Sighting& seen, const Jet& centre);

  const Grid& grid_;
  LobeFinder lobes_;
  Probe probe_;
  std::vector<Examined> centres_;  // the lobes so far that have an equator, bubbles or not
};

}  // namespace wavemap::detail
