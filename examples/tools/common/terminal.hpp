// What a tool says on standard error.
#pragma once

#include <string_view>

namespace support {

/// True ten times a second, if standard error is a terminal and the program has run for over a second.
bool progress_is_due();

/// Redraws one passing line, if that is due.
void show_progress(std::string_view text);

void clear_progress();

/// Prints a line that stays.
void note(std::string_view text);

}  // namespace support
