// All kernels on points in a flat space, for one instruction set.

// clang-format off
#include "splitvi/models/fermat_weber/detail/kernels/summary.inl"
#include "splitvi/models/fermat_weber/detail/kernels/terms.inl"
#include "splitvi/models/fermat_weber/detail/kernels/narrow_evaluation.inl"
#include "splitvi/models/fermat_weber/detail/kernels/wide_evaluation.inl"
#include "splitvi/models/fermat_weber/detail/kernels/sweep.inl"
// clang-format on

template <Real Scalar, Real Element>
inline constexpr Kernels<Scalar> kernel_table{
    .instruction_set = instruction_set,
    .lanes = lanes<Pack<Scalar>>,
    .widen_floats = widen_floats<Scalar>,
    .summarise_weights = summarise_weights<Scalar>,
    .summarise_by_columns = summarise_by_columns<Scalar, Element>,
    .summarise_by_rows = summarise_by_rows<Scalar, Element>,
    .evaluate_narrow = {evaluate_narrow<2, Scalar>, evaluate_narrow<3, Scalar>},
    .evaluate_quickly = {evaluate_quickly<Pack<Scalar>, 2, Scalar>,
                         evaluate_quickly<Pack<Scalar>, 3, Scalar>},
    .evaluate_roughly = {evaluate_quickly<RoughPack<Scalar>, 2, Scalar>,
                         evaluate_quickly<RoughPack<Scalar>, 3, Scalar>},
    .evaluate_wide = evaluate_wide<Scalar>,
    .evaluate_by_columns = {evaluate_by_columns<Scalar, Element, false>,
                            evaluate_by_columns<Scalar, Element, true>},
    .evaluate_by_rows = {evaluate_by_rows<Scalar, Element, false>, evaluate_by_rows<Scalar, Element, true>},
    .start_tile = start_tile<Scalar>,
    .sweep_tile = sweep_tile<Scalar>};
