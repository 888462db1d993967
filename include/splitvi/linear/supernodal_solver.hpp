#pragma once

#include <algorithm>
#include <string_view>
#include <vector>

#include "splitvi/linear/elimination.hpp"

namespace splitvi {

/// K = LDUᵀ without pivoting, with U = L for a symmetric K. Runs of columns with nearly the same pattern are
/// stored as dense panels, so that most of the work is vectorised. L and U share one pattern.
template <Real Scalar>
class SupernodalSolver {
 public:
  using Sparse = Eigen::SparseMatrix<Scalar>;

  std::string_view method() const { return sides_ == 1 ? "supernodal LDLT" : "supernodal LDU"; }

  void analyze(const Sparse& K, SystemShape shape) {
    analyze(K, detail::Elimination(K, shape.symmetric), shape.symmetric);
  }

  void analyze(const Sparse& K, const detail::Elimination& elimination, bool symmetric) {
    sides_ = symmetric ? 1 : 2;
    order_ = elimination.order();
    multiplications_ = elimination.multiplications();
    find_panels(elimination);
    find_rows(elimination);
    find_destinations(K, elimination.step());
    values_.resize(sides_ * side_size_);
    for (auto* vector : {&pivots_, &work_, &gathered_}) vector->resize(K.cols());
    for (auto* indices : {&local_row_, &target_row_}) indices->resize(K.cols());
    for (auto* indices : {&waiting_, &next_waiting_, &used_rows_}) indices->resize(panel_count());
  }

  /// Left-looking: each panel waits in the list of the next panel that it has rows in.
  bool factorize(const Sparse& K) {
    values_.setZero();
    for (Index p = 0; p < destination_.size(); ++p) {
      if (destination_(p) >= 0) values_(destination_(p)) = K.valuePtr()[p];
    }
    waiting_.setConstant(-1);
    for (int s = 0; s < panel_count(); ++s) {
      const Panel& target = panel(s);
      for (int i = 0; i < target.height; ++i) local_row_(rows(target)[i]) = i;
      for (int source = waiting_(s); source >= 0;) {
        const int following = next_waiting_(source);
        enqueue(source, update(target, panel(source), used_rows_(source)));
        source = following;
      }
      if (!eliminate(target)) return false;
      enqueue(s, target.width);
    }
    return true;
  }

  void solve(const Vector<Scalar>& b, Vector<Scalar>& x, Scalar /*accuracy*/) {
    for (Index j = 0; j < b.size(); ++j) work_(j) = b(order_(j));
    for (const Panel& part : panels_) substitute_forward(part);
    work_.array() /= pivots_.array();
    for (int s = panel_count() - 1; s >= 0; --s) substitute_backward(panel(s));
    for (Index j = 0; j < b.size(); ++j) x(order_(j)) = work_(j);
  }

  /// Whether every pivot of the latest factorisation was positive.
  bool definite() const { return (pivots_.array() > 0).all(); }

  double factor_work() const {
    return sides_ * (multiplications_ / 6 + 10 * static_cast<double>(side_size_));
  }
  double solve_work() const { return static_cast<double>(3 * side_size_ + 40 * order_.size()) / 2; }

 private:
  /// Columns [first, first + width) of a factor. Its first `width` rows are those columns.
  struct Panel {
    int first = 0, width = 0, height = 0;
    Index row_offset = 0, value_offset = 0;
  };

  static constexpr int max_width = 48;
  /// The rows of a tile fill two vector registers.
  static constexpr int tile_rows =
      std::max<int>(4, std::size_t{2} * EIGEN_MAX_STATIC_ALIGN_BYTES / sizeof(Scalar));
  static constexpr int tile_columns = 4;
  using Strip = Eigen::Array<Scalar, tile_rows, 1>;
  using Tile = Eigen::Array<Scalar, tile_rows, tile_columns>;
  using Column = Eigen::Map<Vector<Scalar>>;

  int panel_count() const { return static_cast<int>(panels_.size()); }
  const Panel& panel(int s) const { return panels_[static_cast<std::size_t>(s)]; }
  const int* rows(const Panel& part) const { return rows_.data() + part.row_offset; }
  int other(int side) const { return sides_ - 1 - side; }

  /// Side 0 is L, and the last side is U.
  Scalar* column(int side, const Panel& part, int j) {
    return values_.data() + side * side_size_ + part.value_offset + Index{j} * part.height;
  }

  /// A column joins the panel of its child while that stores few zeros.
  void find_panels(const detail::Elimination& elimination) {
    panels_.clear();
    panel_of_.resize(elimination.size());
    Index zeros = 0;
    for (int j = 0; j < elimination.size(); ++j) {
      bool joins = j > 0 && elimination.parent(j - 1) == j && panels_.back().width < max_width;
      if (joins) {
        const Panel& open = panels_.back();
        const Index height = open.width + elimination.count(j);
        zeros += open.width * (height - open.height);
        joins = zeros <= 8 + height * (open.width + 1) / 8;
      }
      if (!joins) {
        panels_.push_back({.first = j});
        zeros = 0;
      }
      panels_.back().height = panels_.back().width++ + elimination.count(j);
      panel_of_(j) = panel_count() - 1;
    }
    Index row_count = 0;
    side_size_ = 0;
    for (Panel& part : panels_) {
      part.row_offset = row_count;
      part.value_offset = side_size_;
      row_count += part.height;
      side_size_ += Index{part.height} * part.width;
    }
    side_size_ += tile_rows;  // A tile may read past the last column.
    rows_.resize(row_count);
  }

  /// Row i lies in the panels on the paths from its entries up to i.
  void find_rows(const detail::Elimination& elimination) {
    detail::Indices filled = detail::Indices::Zero(panel_count());
    detail::Indices last_row = detail::Indices::Constant(panel_count(), -1);
    for (int i = 0; i < elimination.size(); ++i) {
      const auto climb = [&](int j) {
        while (j <= i && last_row(panel_of_(j)) != i) {
          const int s = panel_of_(j);
          last_row(s) = i;
          rows_(panel(s).row_offset + filled(s)++) = i;
          j = elimination.parent(panel(s).first + panel(s).width - 1);
        }
      };
      climb(i);
      elimination.for_each_neighbour(i, climb);
    }
  }

  void find_destinations(const Sparse& K, const detail::Indices& step) {
    destination_.setConstant(K.nonZeros(), -1);
    detail::for_each_stored(K, [&](int i, int j, int p) {
      const int side = step(i) < step(j) ? 1 : 0;
      if (side == sides_) return;
      const int low = std::min(step(i), step(j)), high = std::max(step(i), step(j));
      const Panel& part = panel(panel_of_(low));
      const Index row = std::lower_bound(rows(part), rows(part) + part.height, high) - rows(part);
      destination_(p) = side * side_size_ + part.value_offset + Index{low - part.first} * part.height + row;
    });
  }

  void enqueue(int s, int used_rows) {
    used_rows_(s) = used_rows;
    if (used_rows == panel(s).height) return;
    const int target = panel_of_(rows(panel(s))[used_rows]);
    next_waiting_(s) = waiting_(target);
    waiting_(target) = s;
  }

  /// Subtracts the source's share of LDUᵀ from the target. The source's rows from `begin` up to the returned
  /// one are columns of the target.
  int update(const Panel& target, const Panel& source, int begin) {
    const int* source_rows = rows(source);
    int end = begin;
    while (end < source.height && source_rows[end] < target.first + target.width) ++end;
    for (int i = begin; i < source.height; ++i) target_row_(i) = local_row_(source_rows[i]);
    for (int side = 0; side < sides_; ++side) {
      for (int k = 0; k < source.width; ++k) {
        const Scalar* entries = column(other(side), source, k);
        for (int j = begin; j < end; ++j) weights_(j - begin, k) = pivots_(source.first + k) * entries[j];
      }
      if (source.width <= 2) {
        subtract_columns(side, target, source, begin, end);
      } else {
        subtract_tiles(side, target, source, begin, end);
      }
    }
    return end;
  }

  void subtract_columns(int side, const Panel& target, const Panel& source, int begin, int end) {
    const int* row = target_row_.data();
    for (int k = 0; k < source.width; ++k) {
      const Scalar* from = column(side, source, k);
      for (int j = begin; j < end; ++j) {
        Scalar* to = column(side, target, row[j]);
        const Scalar weight = weights_(j - begin, k);
        for (int i = j; i < source.height; ++i) to[row[i]] -= weight * from[i];
      }
    }
  }

  /// Entries above the target's diagonal are written too, and never used.
  void subtract_tiles(int side, const Panel& target, const Panel& source, int begin, int end) {
    for (int i = begin; i < source.height; i += tile_rows) {
      const int* row = target_row_.data() + i;
      const int height = std::min(tile_rows, source.height - i);
      const bool contiguous = height == tile_rows && row[height - 1] - row[0] == height - 1;
      for (int j = begin; j < std::min(end, i + height); j += tile_columns) {
        const Tile tile = multiply(column(side, source, 0) + i, source, j - begin);
        for (int c = 0; c < std::min(tile_columns, end - j); ++c) {
          Scalar* to = column(side, target, target_row_(j + c));
          if (contiguous) {
            Eigen::Map<Strip>(to + row[0]) -= tile.col(c);
          } else {
            for (int r = 0; r < height; ++r) to[row[r]] -= tile(r, c);
          }
        }
      }
    }
  }

  Tile multiply(const Scalar* entries, const Panel& source, int first_weight) const {
    Strip a = Strip::Zero(), b = a, c = a, d = a;
    const Scalar* weight = weights_.data() + first_weight;
    for (int k = 0; k < source.width; ++k) {
      const Strip strip = Eigen::Map<const Strip>(entries + Index{k} * source.height);
      a += weight[0] * strip;
      b += weight[1] * strip;
      c += weight[2] * strip;
      d += weight[3] * strip;
      weight += max_width;
    }
    Tile tile;
    tile.col(0) = a;
    tile.col(1) = b;
    tile.col(2) = c;
    tile.col(3) = d;
    return tile;
  }

  /// The dense factorisation of a panel that has all its updates.
  bool eliminate(const Panel& part) {
    using Block = Eigen::Map<const Matrix<Scalar>, 0, Eigen::OuterStride<>>;
    for (int j = 0; j < part.width; ++j) {
      const int height = part.height - j;
      for (int side = 0; side < sides_ && j > 0; ++side) {
        for (int k = 0; k < j; ++k) gathered_(k) = pivots_(part.first + k) * column(other(side), part, k)[j];
        const Block done(column(side, part, 0) + j, height, j, Eigen::OuterStride<>(part.height));
        Column(column(side, part, j) + j, height).noalias() -= done * gathered_.head(j);
      }
      const Scalar pivot = pivots_(part.first + j) = column(0, part, j)[j];
      if (pivot == 0 || !std::isfinite(pivot)) return false;
      for (int side = 0; side < sides_; ++side) Column(column(side, part, j) + j, height) *= 1 / pivot;
    }
    return true;
  }

  void substitute_forward(const Panel& part) {
    const int* row = rows(part);
    if (part.width == 1) {
      const Scalar* entries = column(0, part, 0);
      const Scalar known = work_(part.first);
      for (int i = 1; i < part.height; ++i) work_(row[i]) -= known * entries[i];
      return;
    }
    for (int i = 0; i < part.height; ++i) gathered_(i) = work_(row[i]);
    for (int j = 0; j < part.width; ++j) {
      const int below = part.height - j - 1;
      Column(gathered_.data() + j + 1, below) -= gathered_(j) * Column(column(0, part, j) + j + 1, below);
    }
    for (int i = 0; i < part.height; ++i) work_(row[i]) = gathered_(i);
  }

  void substitute_backward(const Panel& part) {
    for (int i = 0; i < part.height; ++i) gathered_(i) = work_(rows(part)[i]);
    for (int j = part.width - 1; j >= 0; --j) {
      const int below = part.height - j - 1;
      const Column entries(column(other(0), part, j) + j + 1, below);
      work_(part.first + j) = gathered_(j) -= entries.dot(Column(gathered_.data() + j + 1, below));
    }
  }

  int sides_ = 1;
  Index side_size_ = 0;
  double multiplications_ = 0;
  std::vector<Panel> panels_;
  detail::Indices order_, panel_of_, rows_;
  Eigen::Matrix<Index, Eigen::Dynamic, 1> destination_;
  Vector<Scalar> values_, pivots_;

  detail::Indices local_row_, target_row_, waiting_, next_waiting_, used_rows_;
  Vector<Scalar> work_, gathered_;
  Matrix<Scalar> weights_ = Matrix<Scalar>::Zero(max_width, max_width);
};

}  // namespace splitvi
