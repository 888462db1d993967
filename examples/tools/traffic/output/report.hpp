// What the tool prints.
#pragma once

#include <string>

#include "splitvi/models/traffic/result.hpp"
#include "tools/common/output/json.hpp"
#include "tools/traffic/input/scenario.hpp"

namespace support::traffic {

std::string text_report(const splitvi::traffic::Result& result, const Fleet& fleet);

Json json_report(const splitvi::traffic::Result& result, const Fleet& fleet);

/// The routes of Braess's network without its shortcut and with it.
std::string paradox_report(const splitvi::traffic::Result& closed, const splitvi::traffic::Result& open,
                           const Fleet& fleet);

}  // namespace support::traffic
