// Compiles the file that SPLITVI_SIMD_SOURCE names once for each instruction set. See simd.hpp.

namespace portable {
using namespace ::splitvi::detail::simd;
using namespace ::splitvi::detail::simd::portable;
#include SPLITVI_SIMD_SOURCE
}  // namespace portable

#if SPLITVI_SIMD_BITS >= 256
SPLITVI_BEGIN_TARGET("avx2,fma")
namespace avx2 {
using namespace ::splitvi::detail::simd;
using namespace ::splitvi::detail::simd::avx2;
#include SPLITVI_SIMD_SOURCE
}  // namespace avx2
SPLITVI_END_TARGET
#endif

#if SPLITVI_SIMD_BITS >= 512
SPLITVI_BEGIN_TARGET("avx512f,avx2,fma")
namespace avx512 {
using namespace ::splitvi::detail::simd;
using namespace ::splitvi::detail::simd::avx512;
#include SPLITVI_SIMD_SOURCE
}  // namespace avx512
SPLITVI_END_TARGET
#endif

#undef SPLITVI_SIMD_SOURCE
