// Uses every public name of the solvers and their policies, so that a change to one fails here.
#include "solvers/support.hpp"

using Generic = vi::TwoBlockSplitting<AnyProblem>;
static_assert(vi::Splitting<Generic> && vi::StepwiseSplitting<Generic> && !vi::FusedSplitting<Generic>);
static_assert(vi::Accelerable<Generic> && !vi::Polishable<Generic> &&
              vi::Iterate<vi::ProblemState<AnyProblem>>);
static_assert(vi::MonotoneRule<vi::FixedPenalty, double> &&
              !vi::MonotoneRule<vi::SelfAdaptivePenalty, double>);
static_assert(vi::DirectSubVi{.exact = true}.exact &&
              vi::ResolventSubVi{.max_iterations = 9, .exact = true}.exact);

namespace {

/// Projected steps, through each member of a sub-VI.
struct UserPolicy {
  static constexpr std::string_view name = "user";

  void penalty_changed(const vi::AnySubVi auto& sub_vi) { step = 0.1 / (1 + sub_vi.penalty().values()(0)); }

  template <class S, class A, class Test>
  bool solve(const vi::SubVi<S, A, Test>& sub_vi, VectorXd& x) const {
    static_assert(vi::SubViPolicy<UserPolicy, vi::SubVi<S, A, Test>>);
    static_assert(std::same_as<typename vi::SubVi<S, A, Test>::Side&, decltype(sub_vi.side())>);
    static_assert(std::same_as<typename vi::SubVi<S, A, Test>::Oracle&, decltype(sub_vi.oracle())>);
    VectorXd value(sub_vi.size()), part(sub_vi.map().cols());
    for (int round = 0; round < 10'000 && !sub_vi.out_of_time(); ++round) {
      sub_vi.f()(x, value);
      sub_vi.apply_metric(x, part);
      const VectorXd z = x - step * (value + part - sub_vi.target());
      x = z;
      sub_vi.set()(x);
      sub_vi.project(x);
      sub_vi.evaluate(x, value);
      if (sub_vi.accepts(x, value + (z - x) / step)) return true;
    }
    return false;
  }

  double step = 0;
};

}  // namespace

TEST_CASE("interface: the solvers") {
  const Instance planted({.floor = 0.5});
  const AnyProblem problem = erased(planted);
  const auto check = [&](const vi::Result<double>& result, const std::string& method) {
    CHECK(distance(result, planted.solution) < 1e-5);
    CHECK_THAT(result.method, mentions(method));
    CHECK((result.operator_calls > 0 && result.certificate.size() == 0));
  };
  const AnySolver::Watch watch = [](const vi::Progress& /*now*/) { return vi::Signal::proceed; };
  const vi::AutomaticSubVi automatic{.exact = false};
  const vi::NewtonSubVi newton{.max_iterations = 50, .exact = false};
  const vi::ProjectionSubVi projection{.max_iterations = 1000, .exact = false};
  const vi::SelfAdaptivePenalty rule;
  const vi::MadmSettings settings{.gamma = 1.2, .acceleration = 0, .allowance_budget = 100};

  check(vi::solve(problem, {}, watch), "MADM");
  check(vi::Solver{problem}.solve({}, watch), "MADM");
  check(vi::Adm{problem, vi::FixedPenalty{}, automatic, automatic, settings}.solve({}, watch), "ADM");
  check(vi::Madm{problem, rule, newton, newton, settings}.solve({}, watch), "Newton");
  check(vi::Madm{problem, rule, projection, projection}.solve({}, watch), "projection");
  check(vi::Madm{problem, rule, UserPolicy{}, UserPolicy{}}.solve({}, watch), "x: user, y: user");

  vi::Madm madm{Generic{problem}, rule, settings};
  madm.set_penalty(2);
  madm.restart();
  check(madm.solve({},
                   [](const vi::Iteration<Generic>& now) {
                     return now.state.x().allFinite() ? vi::Signal::proceed : vi::Signal::stop;
                   }),
        "self-adaptive");
  CHECK(madm.splitting().penalty().is_diagonal());
  CHECK(madm.allowance() <= 1);

  vi::CocoerciveDescent descent{
      problem, vi::DescentSettings{.modulus = 0.05, .beta = 0.1, .gamma = 1.8, .acceleration = 5}};
  check(descent.solve({}, watch), "descent");
  check(descent.solve(vi::Goal{{}, 1e-9}, watch), "descent");
  CHECK(descent.state().beta() == 2 * descent.state().modulus());

  for (const auto correction :
       {vi::Correction::projected, vi::Correction::relaxed, vi::Correction::unit, vi::Correction::none}) {
    const vi::ProximalSettings<double> chosen{.H = 1,
                                              .R = 20,
                                              .S = 20,
                                              .correction = correction,
                                              .gamma = 1.8,
                                              .nu = 0.8,
                                              .tau = 0.1,
                                              .acceleration = 0};
    vi::ProximalDecomposition proximal{problem, automatic, automatic, chosen};
    check(proximal.solve({}, watch), "proximal");
    const auto& state = proximal.state();
    CHECK(state.H().values() + state.R().values() + state.S().values() == vec({41}));
    CHECK((state.phi() >= 0 && state.alpha() >= 0.5 && distance(state.center(), point_of(state)) < 1e-5));
  }
  check(vi::ProximalDecomposition{problem, vi::OneProjection{}, vi::OneProjection{}}.solve({}, watch),
        "one projection");
  check(vi::ChenTeboulle{problem, vi::ChenTeboulleSettings{.beta = 0.1, .acceleration = 0}}.solve({}, watch),
        "Chen");
}

TEST_CASE("interface: diagnose") {
  using enum vi::Fault;
  const Instance falling({.floor = -50});
  const vi::Diagnosis diagnosis =
      vi::diagnose(erased(falling), falling.solution, vi::DiagnosisSettings{.samples = 9, .seed = 2});
  for (const vi::Fault fault : {not_finite, wrong_jacobian, not_a_projection, wrong_transpose})
    CHECK_FALSE(diagnosis.has(fault));
  const vi::Finding& first = diagnosis.findings.at(0);
  CHECK(first.fault == not_monotone);
  CHECK_THAT(first.message, mentions("f is not monotone"));
}
