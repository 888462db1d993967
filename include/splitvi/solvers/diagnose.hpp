// For the problem that will not converge: looks for evidence that one of its parts is not what it must be.
#pragma once

#include <Eigen/Eigenvalues>
#include <algorithm>
#include <cmath>
#include <cstdint>
#include <ostream>
#include <string>
#include <utility>
#include <vector>

#include "splitvi/accuracy/norms.hpp"
#include "splitvi/core/result.hpp"
#include "splitvi/maps/detail/transpose_test.hpp"
#include "splitvi/subvi/detail/derivatives.hpp"

namespace splitvi {

enum class Fault {
  not_finite,        ///< An operator or a projection gave NaN or infinity.
  not_monotone,      ///< (f(u) − f(v))ᵀ(u − v) < 0 for two points of the set.
  wrong_jacobian,    ///< The Jacobian disagrees with differences of f.
  not_a_projection,  ///< P[z] is not the nearest point of a convex set.
  wrong_transpose,   ///< vᵀ(Ax) differs from (Aᵀv)ᵀx.
};

struct Finding {
  Fault fault;
  std::string message;
};

/// Sampling can show that a part is wrong, and never that it is right.
struct Diagnosis {
  /// At most one for each fault and block.
  std::vector<Finding> findings;

  bool has(Fault fault) const {
    return std::any_of(findings.begin(), findings.end(),
                       [&](const Finding& finding) { return finding.fault == fault; });
  }
};

inline std::ostream& operator<<(std::ostream& stream, const Diagnosis& diagnosis) {
  if (diagnosis.findings.empty()) stream << "No fault was found.\n";
  for (const Finding& finding : diagnosis.findings) stream << finding.message << '\n';
  return stream;
}

struct DiagnosisSettings {
  /// For each block. They lie from 0.001 to 10 times the size of the given point away from it.
  Index samples = 100;
  std::uint64_t seed = 1;
};

namespace detail {

/// Samples one block. Its operator is called only on its set.
template <AnyOracle S>
class Examination {
 public:
  using Scalar = typename S::Scalar;

  struct Names {
    std::string_view f, set, map;
  };

  Examination(S& oracle, Names names, std::uint64_t seed) : oracle_(oracle), names_(names), random_(seed) {}

  std::vector<Finding> run(const Vector<Scalar>& center, Index samples) && {
    const Scalar length = max_norm(center) > 0 ? max_norm(center) : 1;
    for (Index sample = 0; sample < samples && oracle_.size() > 0; ++sample) {
      const Scalar radius = length * static_cast<Scalar>(std::pow(10, random_.uniform(-3, 1)));
      const Vector<Scalar> z = sample_around(center, radius), u = projected(z),
                           v = projected(sample_around(u, radius / 10));
      check_transpose(z);
      if (!check_projection(z, u, v)) continue;
      if constexpr (S::callable) {
        check_secant(u, v);
        if (sample < 5 && oracle_.size() <= 300) check_least_slope((u + v) / 2, radius / 100);
        if constexpr (HasJacobian<typename S::OperatorType, Scalar>) check_jacobian(u, v);
      } else {
        check_resolvent(z, v, radius);
      }
    }
    return std::move(found_.findings);
  }

 private:
  static Scalar slack() { return 10 * std::sqrt(epsilon<Scalar>); }
  static Scalar rounding() { return 100 * epsilon<Scalar>; }

  template <Printable... Parts>
  void report(Fault fault, const Parts&... parts) {
    if (!found_.has(fault)) found_.findings.push_back({fault, join(parts...)});
  }

  static std::string show(const Vector<Scalar>& x) {
    const Eigen::IOFormat row(6, Eigen::DontAlignCols, ", ", ", ");
    return join("(", x.head(std::min<Index>(x.size(), 6)).format(row), x.size() > 6 ? ", ...)" : ")");
  }

  Vector<Scalar> sample_around(const Vector<Scalar>& x, Scalar radius) {
    return x + radius * random_.normal_vector<Scalar>(x.size());
  }

  Vector<Scalar> projected(Vector<Scalar> z) {
    oracle_.project(z);
    return z;
  }

  Vector<Scalar> value(const Vector<Scalar>& x) {
    Vector<Scalar> force = *oracle_.force(x);
    if (!detail::all_finite(force)) report(Fault::not_finite, names_.f, " is not finite at ", show(x), ".");
    return force;
  }

  /// u = P[z] must stay where it is, and no point v of the set may be nearer to z.
  bool check_projection(const Vector<Scalar>& z, const Vector<Scalar>& u, const Vector<Scalar>& v) {
    if (!detail::all_finite(u) || !detail::all_finite(v)) {
      report(Fault::not_finite, "The projection onto ", names_.set, " is not finite near ", show(z), ".");
      return false;
    }
    const Scalar noise = rounding() * (z.norm() + u.norm()), away = (z - u).norm(), along = (v - u).norm();
    if ((projected(u) - u).norm() > slack() * away + noise) {
      report(Fault::not_a_projection, "The projection onto ", names_.set, " moves its own value ", show(u),
             ".");
    } else if ((z - u).dot(v - u) > slack() * away * along + noise * (away + along)) {
      report(Fault::not_a_projection, "The projection onto ", names_.set, " takes ", show(z), " to ", show(u),
             ", but a convex set that also holds ", show(v), " has a nearer point.");
    }
    return true;
  }

  void check_secant(const Vector<Scalar>& u, const Vector<Scalar>& v) {
    const Vector<Scalar> at_u = value(u), at_v = value(v);
    const Scalar product = (at_u - at_v).dot(u - v);
    const Scalar doubt = slack() * (at_u - at_v).norm() + rounding() * (at_u.norm() + at_v.norm());
    if ((u - v).norm() <= slack() * u.norm() || !(product < -doubt * (u - v).norm())) return;
    report(Fault::not_monotone, names_.f, " is not monotone: (", names_.f, "(u) - ", names_.f,
           "(v))'(u - v) is ", product, " for u = ", show(u), " and v = ", show(v), ".");
  }

  /// Random secants miss one falling direction among many, so this tries the worst of the Jacobian.
  void check_least_slope(const Vector<Scalar>& x, Scalar radius) {
    ColumnMajorMatrix<Scalar> jacobian;
    Vector<Scalar> probe, force;
    Slopes<Scalar> slopes(x.size());
    slopes.measure(oracle_, x);
    difference_jacobian(oracle_, slopes, x, jacobian, probe, force, [] { return false; });
    if (!detail::all_finite(jacobian)) return;
    jacobian += jacobian.transpose().eval();
    const Vector<Scalar> step =
        radius * Eigen::SelfAdjointEigenSolver<Matrix<Scalar>>(jacobian).eigenvectors().col(0);
    check_secant(projected(x + step), projected(x - step));
  }

  /// A kink spoils some differences and rounding others, so it takes a miss at every step length.
  void check_jacobian(const Vector<Scalar>& u, const Vector<Scalar>& v) {
    const Vector<Scalar> middle = (u + v) / 2, half = (v - u) / 2;
    const Vector<Scalar> predicted = checked_jacobian(oracle_.f(), middle) * half;
    if (half.norm() <= slack() * middle.norm()) return;
    Scalar least_miss = infinity<Scalar>;
    for (const Scalar share : {Scalar(1), Scalar(1e-2), Scalar(1e-4)}) {
      const Vector<Scalar> ahead = value(middle + share * half), behind = value(middle - share * half);
      const Vector<Scalar> measured = (ahead - behind) / (2 * share);
      const Scalar miss = (measured - predicted).norm(), size = std::max(measured.norm(), predicted.norm());
      if (share == 1 && miss <= rounding() * ahead.norm()) return;
      if (!detail::all_finite(ahead) || !detail::all_finite(behind) || miss <= std::sqrt(slack()) * size)
        return;
      least_miss = std::min(least_miss, miss / size);
    }
    report(Fault::wrong_jacobian, "The Jacobian of ", names_.f, " at ", show(middle), " misses the slope of ",
           names_.f, " by ", 100 * least_miss, "%.");
  }

  /// A resolvent J belongs to a monotone operator exactly if (Jz − Jw)ᵀ((z − Jz) − (w − Jw)) ≥ 0.
  void check_resolvent(const Vector<Scalar>& z, const Vector<Scalar>& w, Scalar step) {
    Vector<Scalar> from_z = z, from_w = w;
    oracle_.f().resolvent(from_z, step);
    oracle_.f().resolvent(from_w, step);
    const Vector<Scalar> moved = from_z - from_w;
    if (!detail::all_finite(moved)) {
      report(Fault::not_finite, "The resolvent of ", names_.f, " is not finite near ", show(z), ".");
    } else if (moved.dot(z - w - moved) <
               -(slack() * (z - w).norm() + rounding() * z.norm()) * moved.norm()) {
      report(Fault::not_monotone, "The resolvent of ", names_.f, " is not that of a monotone operator: see ",
             show(z), " and ", show(w), " with the step ", step, ".");
    }
  }

  void check_transpose(const Vector<Scalar>& x) {
    const Vector<Scalar> v = random_.normal_vector<Scalar>(oracle_.map().rows());
    if (const auto fault = transpose_fault(names_.map, oracle_.map(), x, v, slack()))
      report(Fault::wrong_transpose, "The ", *fault, ".");
  }

  S& oracle_;
  Names names_;
  Random random_;
  Diagnosis found_;
};

}  // namespace detail

/// Samples the operators, Jacobians, projections and maps around a point, such as the result of a solve that
/// failed. An empty x or y stands for zero.
template <AnyProblem P>
Diagnosis diagnose(P problem, const Point<typename P::Scalar>& around = {},
                   const DiagnosisSettings& settings = {}) {
  using Center = Vector<typename P::Scalar>;
  detail::require(settings.samples >= 1, "samples", settings.samples, "at least 1");
  detail::ProblemOracle<P> oracles(std::move(problem));
  Diagnosis diagnosis;
  const auto examine = [&]<class S>(S& oracle, std::string_view name, const Center& given,
                                    typename detail::Examination<S>::Names names) {
    const Center center = given.size() > 0 ? given : Center::Zero(oracle.size());
    detail::require_size(name, center.size(), oracle.size());
    detail::require_finite(name, center);
    const auto findings = detail::Examination<S>(oracle, names, settings.seed).run(center, settings.samples);
    diagnosis.findings.insert(diagnosis.findings.end(), findings.begin(), findings.end());
  };
  examine(oracles.x, "x", around.x, {"f", "X", "A"});
  if constexpr (P::has_y) examine(oracles.y, "y", around.y, {"g", "Y", "B"});
  return diagnosis;
}

}  // namespace splitvi
