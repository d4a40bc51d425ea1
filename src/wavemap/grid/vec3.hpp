/// \file
/// A point or a vector of the space \f$\mathbb R^3\f$ in which the target lies.
#pragma once

namespace wavemap {

/// The value \f$U = (u, v, w)\f$ at one node. It is three plain numbers rather than an Eigen
/// vector, so that the compiler vectorises a loop across nodes and not within one.
struct Vec3 {
  double u = 0;  ///< first component
  double v = 0;  ///< second component
  double w = 0;  ///< third component; the north pole has w = 1
};

/// The sum.
constexpr Vec3 operator+(Vec3 a, Vec3 b) { return {a.u + b.u, a.v + b.v, a.w + b.w}; }

/// The difference.
constexpr Vec3 operator-(Vec3 a, Vec3 b) { return {a.u - b.u, a.v - b.v, a.w - b.w}; }

/// A multiple.
constexpr Vec3 operator*(double factor, Vec3 a) {
  return {factor * a.u, factor * a.v, factor * a.w};
}

/// The product component by component, which applies a reflection's signs.
constexpr Vec3 reflect(Vec3 signs, Vec3 a) { return {signs.u * a.u, signs.v * a.v, signs.w * a.w}; }

/// The Euclidean product \f$a\cdot b\f$.
constexpr double dot(Vec3 a, Vec3 b) { return a.u * b.u + a.v * b.v + a.w * b.w; }

/// The squared length \f$|a|^2\f$.
constexpr double norm2(Vec3 a) { return dot(a, a); }

}  // namespace wavemap
