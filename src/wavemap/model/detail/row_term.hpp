// A term of the equation as the solvers ask it: for a stretch of one row at a time.
#pragma once

#include <optional>
#include <string>

#include "wavemap/grid/field.hpp"

namespace wavemap::detail {

// Some nodes of a row of the map. They may be ghost nodes, and their neighbours must be up to date.
struct Sites {
  // Values alone, which is all that a potential needs.
  Sites(Row<const double> values, Range stretch) : nodes(stretch), q(values), row_(values) {}
  // A stretch of row j. Its neighbours lie as in a Field, unless row j + k is at rows[k].
  Sites(const Grid& on, int row, Range stretch, Row<const double> values,
        const double* const* rows = nullptr)
      : grid(&on), j(row), nodes(stretch), q(values), row_(values), rows_(rows) {}
  // All of that row.
  Sites(const Grid& on, const Field& map, int row) : Sites(on, row, on.columns(), map.row(row)) {}

  // Row j + k, for the derivatives.
  Row<const double> above(int k) const {
    return rows_ == nullptr ? row_.shifted(k) : Row<const double>{rows_[k], row_.pitch};
  }

  const Grid* grid = nullptr;
  int j = 0;
  Range nodes;
  Row<const double> q;  // the values at which a term is taken: the row's own, or points near them

 private:
  Row<const double> row_;
  const double* const* rows_ = nullptr;
};

// Any thread may use it. Results are indexed by the column, as the sites are.
class RowTerm {
 public:
  virtual ~RowTerm() = default;

  virtual void force_at(const Sites& sites, Row<double> result) const = 0;
  virtual void energy_at(const Sites& sites, double* result) const = 0;
  // Says where it has not been finite since it was last asked, if it keeps track of that. Every
  // process must call it.
  virtual std::optional<std::string> fault(const Grid& /*grid*/) const { return std::nullopt; }
};

}  // namespace wavemap::detail
