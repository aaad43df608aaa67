#include "base/text/json.hpp"

namespace vksi {
namespace {

constexpr size_t max_depth = 64;
// A parsed value takes about 100 bytes however short it is written, so a file of tiny values could fill the memory.
// Reports have more than 10 characters for each value, so this limit admits one of any size.
constexpr size_t values_in_any_file = 1'000'000;
constexpr size_t characters_per_further_value = 8;

std::string line_and_column(std::string_view text, size_t offset) {
    const std::string_view before = text.substr(0, offset);
    return cat("at line ", std::ranges::count(before, '\n') + 1, ", column ",
               before.size() - (before.rfind('\n') + 1) + 1);
}

// Where the object that begins at `start` ends, or the text's size if it is cut off. Refuses what is too deep or too
// dense before the parser spends anything on it.
size_t end_of_object(std::string_view text, size_t start) {
    size_t depth = 0, values = 0, characters = 0;
    bool quoted = false;
    for (size_t i = start; i < text.size(); ++i) {
        const char letter = text[i];
        if (quoted || letter > ' ') ++characters;
        if (quoted && letter == '\\') ++i;
        if (letter == '"') quoted = !quoted;
        if (quoted) continue;
        const bool opens = letter == '{' || letter == '[';
        if (opens && ++depth > max_depth)
            throw UserError(cat(line_and_column(text, i), ": nested more than ", max_depth, " levels deep"));
        if ((opens || letter == ',') && ++values > values_in_any_file + characters / characters_per_further_value) {
            throw UserError(cat(line_and_column(text, i), ": too large: ", values,
                                " values, nearly all of them tiny or empty, which no report has"));
        }
        if ((letter == '}' || letter == ']') && depth-- <= 1) return i + 1;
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
