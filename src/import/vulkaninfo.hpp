#pragma once

#include "report/report.hpp"

namespace vksi {

// Reads vulkaninfo's text or HTML, or a piece of it. What is cut off or damaged makes the report partial.
// Throws a UserError if it holds too little, too much, or two dumps.
Report import_vulkaninfo(std::string_view text, bool is_html);

}  // namespace vksi
