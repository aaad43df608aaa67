#include "import/html_lines.hpp"

namespace vksi {
namespace {

constexpr size_t most_levels = 64;

struct Tag {
    std::string name;  // with its slash, if it closes
    size_t size;
};

// vulkaninfo escapes nothing, so any other "<" is part of a name.
std::optional<Tag> tag_at(std::string_view html) {
    constexpr size_t longest = 256;
    const std::string_view start = html.substr(0, longest);
    const size_t end = start.find('>');
    if (start[0] != '<' || end == std::string_view::npos) return std::nullopt;
    const std::string name = lower(start.substr(1, start.find_first_of(" \t\r\n>") - 1));
    constexpr std::string_view known[] = {"details", "summary", "span", "div"};
    const bool is_known = contains(known, std::string_view(name).substr(name.starts_with('/') ? 1 : 0));
    return is_known ? std::optional(Tag{name, end + 1}) : std::nullopt;
}

// Returns the first letter, and its length in the HTML. A browser writes entities when it saves the page.
std::pair<std::string_view, size_t> letter_at(std::string_view html) {
    constexpr std::pair<std::string_view, std::string_view> entities[] = {
        {"&amp;", "&"}, {"&lt;", "<"}, {"&gt;", ">"}, {"&quot;", "\""}, {"&#39;", "'"}, {"&nbsp;", " "}};
    for (const auto& [entity, letter] : entities) {
        if (html.starts_with(entity)) return {letter, entity.size()};
    }
    if (html[0] == '\n' || html[0] == '\r') return {" ", 1};
    return {html.substr(0, 1), 1};
}

}  // namespace

std::string_view HtmlLines::consume(size_t size) {
    const std::string_view part = rest_.substr(0, size);
    number_ += static_cast<size_t>(std::ranges::count(part, '\n'));
    rest_.remove_prefix(part.size());
    return part;
}

std::optional<RawLine> HtmlLines::next() {
    std::optional<RawLine> line;
    while (true) {
        const std::string_view plain = consume(rest_.find_first_of(line ? "<&\r\n" : "<"));
        if (line) line->text += plain;
        if (rest_.empty()) return line;
        const std::optional<Tag> tag = tag_at(rest_);
        if (!tag) {
            const auto [letter, size] = letter_at(rest_);
            if (line) line->text += letter;
            consume(size);
            continue;
        }
        // Some versions forget to close a summary.
        if (line && (tag->name.ends_with("summary") || tag->name.ends_with("details"))) {
            line->is_whole = true;
            return line;
        }
        consume(tag->size);
        if (tag->name == "summary") line = RawLine{.number = number_, .is_whole = false};
        if (tag->name == "/details" && depth_ > 0) --depth_;
        if (tag->name == "details" && ++depth_ > most_levels)
            throw UserError(cat("at line ", number_, ": the HTML is nested more than ", most_levels, " levels deep"));
    }
}

}  // namespace vksi
