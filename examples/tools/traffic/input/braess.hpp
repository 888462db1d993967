// The network of Braess's paradox, in the formats that the tool reads.
#pragma once

#include <string_view>

namespace support::traffic::braess {

/// At a flow of v the links cost 10v, 50 + v, 50 + v, 10v and, for the shortcut, 10 + v. A BPR cost of 10v
/// needs a tiny free-flow time.
inline constexpr std::string_view network = R"(
1 3 4 1 1e-9 4e10 1 0 0 1
1 4 4 1   50 0.08 1 0 0 1
3 2 4 1   50 0.08 1 0 0 1
4 2 4 1 1e-9 4e10 1 0 0 1
3 4 4 1   10  0.4 1 0 0 1
)";

inline constexpr std::string_view trips = "Origin 1\n2 : 6;\n";

inline constexpr std::string_view nodes = "1 0 0\n2 200 0\n3 100 60\n4 100 -60\n";

}  // namespace support::traffic::braess
