#include "base/text/json.hpp"
#include "base/input_limits.hpp"

namespace vksi {
namespace {

std::string line_and_column(std::string_view text, size_t offset) {
    const std::string_view before = text.substr(0, offset);
    return cat("at line ", std::ranges::count(before, '\n') + 1, ", column ",
               before.size() - (before.rfind('\n') + 1) + 1);
}

// Returns where the object that begins at `start` ends, or the text's size if it is cut off. Refuses what is too deep
// or too large before the parser spends anything on it.
size_t end_of_object(std::string_view text, size_t start) {
    size_t depth = 0;
    size_t values = 0;
    bool is_quoted = false;
    for (size_t i = start; i < text.size(); ++i) {
        const char letter = text[i];
        if (is_quoted && letter == '\\') ++i;
        if (letter == '"') is_quoted = !is_quoted;
        if (is_quoted) continue;

        const bool opens = letter == '{' || letter == '[';
        if (opens) ++depth;
        if (opens || letter == ',') ++values;
        if (depth > input_limits::json_depth) {
            throw UserError(
                cat(line_and_column(text, i), ": nested more than ", input_limits::json_depth, " levels deep"));
        }
        if (values > input_limits::json_values) {
            throw UserError(cat("too large: a report may have at most ", input_limits::json_values, " values"));
        }
        if (letter != '}' && letter != ']') continue;
        if (depth <= 1) return i + 1;
        --depth;
    }
    return text.size();
}

}  // namespace

Json parse_json_object(std::string_view text, size_t start) {
    const size_t end = end_of_object(text, start);
    const std::string_view rest = trim(text.substr(end));
    if (!rest.empty() && has_text("{}],\"", rest.substr(0, 1))) {
        throw UserError(cat(line_and_column(text, end), ": more JSON follows the end of the report"));
    }
    try {
        return Json::parse(text.substr(start, end - start));
    } catch (const Json::parse_error& error) {
        const size_t offset = start + error.byte - 1;
        const std::string_view what = error.what();
        const std::string_view detail = what.substr(what.find(": ") + 2, 160);
        throw UserError(
            cat(line_and_column(text, offset), ": ", offset >= text.size() ? "the JSON is cut off" : detail));
    } catch (const Json::out_of_range& error) {
        throw UserError(cat("a number is too large: ", std::string_view(error.what()).substr(0, 160)));
    }
}

Json parse_json_leniently(std::string_view text) { return Json::parse(text, nullptr, false, true); }

}  // namespace vksi
