#pragma once

#include <algorithm>
#include <numeric>
#include <string_view>
#include <vector>

#include "splitvi/linear/detail/dense_kernels.hpp"
#include "splitvi/linear/detail/elimination.hpp"
#include "splitvi/linear/detail/pivots.hpp"

namespace splitvi {

/// K = LDUᵀ without pivoting, with U = L for a symmetric K. Runs of columns with nearly the same pattern are
/// stored as dense panels, so that most of the work is vectorised. L and U share one pattern.
template <Real Scalar>
class SupernodalSolver {
 public:
  using Sparse = Eigen::SparseMatrix<Scalar>;

  std::string_view method() const { return sides_ == 1 ? "supernodal LDLT" : "supernodal LDU"; }

  void analyze(const Sparse& K, SystemShape shape) {
    analyze(K, detail::Elimination(K, shape.symmetric), shape);
  }

  void analyze(const Sparse& K, const detail::Elimination& elimination, SystemShape shape) {
    sides_ = shape.symmetric ? 1 : 2;
    guard_ = {K.cols(), shape};
    order_ = elimination.order();
    multiplications_ = elimination.multiplications();
    find_panels(elimination);
    find_rows(elimination);
    find_updates();
    find_destinations(K, elimination.step());
    values_.resize(sides_ * side_size_);
    for (auto* vector : {&pivots_, &terms_, &work_, &gathered_}) vector->resize(K.cols());
    for (auto* indices : {&local_row_, &target_row_}) indices->resize(K.cols());
  }

  /// After it, a factorisation fails.
  void set_deadline(detail::Deadline deadline) { deadline_ = deadline; }

  /// Left-looking: a panel takes all its updates, and is then eliminated.
  bool factorize(const Sparse& K) {
    values_.setZero();
    for (Index p = 0; p < destination_.size(); ++p) {
      if (destination_(p) >= 0) values_(destination_(p)) = K.valuePtr()[p];
    }
    terms_.setZero();
    for (int s = 0; s < panel_count(); ++s) {
      const Panel& target = panel(s);
      const auto place = static_cast<std::size_t>(s);
      const Update *first = updates_.data() + update_starts_[place],
                   *last = updates_.data() + update_starts_[place + 1];
      for (int i = 0; i < target.height && first != last; ++i) local_row_(rows(target)[i]) = i;
      for (const Update* update = first; update != last; ++update) {
        const Panel& source = panel(update->source);
        if (source.width <= thin_width) {
          update_by_columns(target, source, update->begin, update->end);
        } else {
          update_by_tiles(target, source, update->begin, update->end);
        }
      }
      if (!eliminate(target) || (target.width > thin_width && deadline_.passed())) return false;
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

  /// The rows [begin, end) of the source are columns of the panel that is updated.
  struct Update {
    int source, begin, end;
  };

  /// Up to this width, a panel's columns are applied one by one, straight from its list of rows.
  static constexpr int thin_width = 2;
  static constexpr int max_width = 48;
  /// The rows of a tile fill two vector registers.
  static constexpr int tile_rows = 2 * detail::register_size<Scalar>;
  static constexpr int tile_columns = 4;
  using Strip = Eigen::Array<Scalar, tile_rows, 1>;
  using Tile = Eigen::Array<Scalar, tile_rows, tile_columns, Eigen::ColMajor>;
  using Columns = Eigen::Matrix<Scalar, Eigen::Dynamic, Eigen::Dynamic, Eigen::ColMajor>;

  int panel_count() const { return static_cast<int>(panels_.size()); }
  const Panel& panel(int s) const { return panels_[static_cast<std::size_t>(s)]; }
  const int* rows(const Panel& part) const { return rows_.data() + part.row_offset; }
  int other(int side) const { return sides_ - 1 - side; }

  /// Side 0 is L, and the last side is U.
  Scalar* column(int side, const Panel& part, int j) {
    return values_.data() + side * side_size_ + part.value_offset + Index{j} * part.height;
  }

  /// A column joins the panel of its child or its twin while that stores few zeros: an eighth of its entries,
  /// and 8 more.
  void find_panels(const detail::Elimination& elimination) {
    panels_.clear();
    panel_of_.resize(elimination.size());
    Index zeros = 0;
    for (int j = 0; j < elimination.size(); ++j) {
      bool joins = j > 0 && panels_.back().width < max_width &&
                   (elimination.parent(j - 1) == j || elimination.are_twins(j - 1, j));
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
      const int *row = rows(part), *end = row + part.height;
      const bool before_any_gap = high - part.first < part.height && row[high - part.first] == high;
      const Index place =
          before_any_gap ? high - part.first : std::lower_bound(row + part.width, end, high) - row;
      destination_(p) = side * side_size_ + part.value_offset + Index{low - part.first} * part.height + place;
    });
  }

  /// Lists the updates of each panel, by counting them first.
  void find_updates() {
    const auto for_each_update = [&](const auto& visit) {
      for (int s = 0; s < panel_count(); ++s) {
        const int* row = rows(panel(s));
        for (int begin = panel(s).width, end = begin; begin < panel(s).height; begin = end) {
          const int target = panel_of_(row[begin]);
          while (end < panel(s).height && panel_of_(row[end]) == target) ++end;
          visit(static_cast<std::size_t>(target), Update{s, begin, end});
        }
      }
    };
    update_starts_.assign(panels_.size() + 2, 0);
    for_each_update([&](std::size_t target, Update) { ++update_starts_[target + 2]; });
    std::partial_sum(update_starts_.begin(), update_starts_.end(), update_starts_.begin());
    updates_.resize(update_starts_.back());
    for_each_update(
        [&](std::size_t target, Update update) { updates_[update_starts_[target + 1]++] = update; });
  }

  /// These two subtract the source's share of LDUᵀ from the target.
  void update_by_columns(const Panel& target, const Panel& source, int begin, int end) {
    const int *row = rows(source), *local = local_row_.data(), height = source.height,
              last = source.width - 1;
    for (int side = 0; side < sides_; ++side) {
      const Scalar *first_column = column(side, source, 0), *last_column = column(side, source, last);
      for (int j = begin; j < end; ++j) {
        Scalar* to = column(side, target, row[j] - target.first);
        const Scalar a = pivots_(source.first) * column(other(side), source, 0)[j];
        if (last == 0) {
          for (int i = j; i < height; ++i) to[local[row[i]]] -= a * first_column[i];
        } else {
          const Scalar b = pivots_(source.first + 1) * column(other(side), source, 1)[j];
          for (int i = j; i < height; ++i) to[local[row[i]]] -= a * first_column[i] + b * last_column[i];
        }
      }
    }
  }

  void update_by_tiles(const Panel& target, const Panel& source, int begin, int end) {
    for (int i = begin; i < source.height; ++i) target_row_(i) = local_row_(rows(source)[i]);
    for (int side = 0; side < sides_; ++side) {
      for (int k = 0; k < source.width; ++k) {
        const Scalar* entries = column(other(side), source, k) + begin;
        for (int j = 0; j < end - begin; j += tile_columns) {
          weights_.col(k).template segment<tile_columns>(j) =
              Eigen::Map<const Eigen::Matrix<Scalar, tile_columns, 1>>(entries + j);
        }
      }
      subtract_tiles(side, target, source, begin, end);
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

  EIGEN_ALWAYS_INLINE Tile multiply(const Scalar* entries, const Panel& source, int first_weight) const {
    Strip a = Strip::Zero(), b = a, c = a, d = a;
    const Scalar* weight = weights_.data() + first_weight;
    for (int k = 0; k < source.width; ++k) {
      // With the pivot applied here, the strip stays in registers. GCC would otherwise load it four times.
      const Strip strip =
          pivots_(source.first + k) * Eigen::Map<const Strip>(entries + Index{k} * source.height);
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
    const int* row = rows(part);
    Scalar* terms = work_.data();
    for (int i = 0; i < part.height; ++i) terms[i] = terms_(row[i]);
    for (int j = 0; j < part.width; ++j) {
      for (int side = 0; side < sides_ && j > 0; ++side) {
        for (int k = 0; k < j; ++k) gathered_(k) = pivots_(part.first + k) * column(other(side), part, k)[j];
        detail::subtract_columns(column(side, part, j) + j, part.height - j, column(side, part, 0) + j,
                                 part.height, j, gathered_.data());
      }
      Scalar *lower = column(0, part, j), *upper = column(other(0), part, j);
      const Scalar pivot = pivots_(part.first + j) = guard_(lower[j], terms[j], order_(part.first + j));
      if (pivot == 0 || !detail::is_finite(pivot)) return false;
      divide(lower + j + 1, upper + j + 1, terms + j + 1, part.height - j - 1, 1 / pivot);
    }
    for (int i = part.width; i < part.height; ++i) terms_(row[i]) = terms[i];
    return true;
  }

  /// Scales a column of L and of U, which may be the same, and adds their share of later pivots to `terms`.
  static void divide(Scalar* lower, Scalar* upper, Scalar* terms, int length, Scalar inverse) {
    using Lanes = Eigen::Map<detail::Register<Scalar>>;
    int i = 0;
    for (; i + detail::register_size<Scalar> <= length; i += detail::register_size<Scalar>) {
      const detail::Register<Scalar> l = inverse * Lanes(lower + i), u = Lanes(upper + i);
      Lanes(terms + i) += (l * u).abs();
      Lanes(upper + i) = inverse * u;
      Lanes(lower + i) = l;
    }
    for (; i < length; ++i) {
      const Scalar l = inverse * lower[i], u = upper[i];
      terms[i] += std::abs(l * u);
      upper[i] = inverse * u;
      lower[i] = l;
    }
  }

  void substitute_forward(const Panel& part) {
    const int *row = rows(part), width = part.width, height = part.height;
    Scalar *work = work_.data(), *known = work + part.first;
    const Scalar* entries = column(0, part, 0);
    if (width <= thin_width) {
      for (int j = 0; j < width; ++j, entries += height) {
        const Scalar value = known[j];
        for (int i = j + 1; i < height; ++i) work[row[i]] -= value * entries[i];
      }
      return;
    }
    for (int j = 0; j + 1 < width; ++j) {
      const Scalar value = known[j], *below = entries + Index{j} * height;
      for (int i = j + 1; i < width; ++i) known[i] -= value * below[i];
    }
    for (int i = width; i < height; ++i) gathered_(i) = work[row[i]];
    detail::subtract_columns(gathered_.data() + width, height - width, entries + width, height, width, known);
    for (int i = width; i < height; ++i) work[row[i]] = gathered_(i);
  }

  void substitute_backward(const Panel& part) {
    const int *row = rows(part), height = part.height;
    Scalar *work = work_.data(), *gathered = gathered_.data();
    if (part.width <= thin_width) {
      for (int j = part.width - 1; j >= 0; --j) {
        const Scalar* entries = column(other(0), part, j);
        Scalar sum = work[part.first + j];
        for (int i = height - 1; i > j; --i) sum -= entries[i] * work[row[i]];
        work[part.first + j] = sum;
      }
      return;
    }
    const int width = part.width;
    for (int i = width; i < height; ++i) gathered[i] = work[row[i]];
    Scalar* unknown = work + part.first;
    for (int j = width - 1; j >= 0; --j) {
      const Scalar* entries = column(other(0), part, j);
      Scalar sum = unknown[j] - detail::short_dot(entries + width, gathered + width, height - width);
      for (int i = width - 1; i > j; --i) sum -= entries[i] * unknown[i];
      unknown[j] = sum;
    }
  }

  int sides_ = 1;
  Index side_size_ = 0;
  double multiplications_ = 0;
  std::vector<Panel> panels_;
  std::vector<Update> updates_;
  std::vector<std::size_t> update_starts_;
  detail::Indices order_, panel_of_, rows_;
  Eigen::Matrix<Index, Eigen::Dynamic, 1> destination_;
  Vector<Scalar> values_, pivots_;
  Vector<Scalar> terms_;  // The sizes of what has been subtracted from each pivot.
  detail::PivotGuard guard_;

  detail::Indices local_row_, target_row_;
  Vector<Scalar> work_, gathered_;
  Columns weights_ = Columns::Zero(max_width, max_width);
  detail::Deadline deadline_;
};

}  // namespace splitvi
