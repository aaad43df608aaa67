#pragma once

#include "base/text/unicode.hpp"
#include "report/conclusions/conclusions.hpp"

namespace vksi {

// One of this tool's own outputs that holds no report.
struct RenderedFile : UserError {
    RenderedFile(const std::string& message, bool of_many) : UserError(message), is_overview(of_many) {}
    bool is_overview;
};

// Reads a saved report or vulkaninfo's text or HTML, however it was saved or pasted. Takes what decode_text() gives.
// Throws a UserError that says what is wrong and where.
SavedReport import_report(const std::string& text);

// Whether the text is JSON from its first character on, as opposed to a dump, or a report within other text.
bool starts_as_json(std::string_view text);

}  // namespace vksi
