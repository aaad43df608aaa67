#include "base/json.hpp"

#include <nlohmann/json.hpp>

namespace vksi {
namespace {

using Json = nlohmann::json;

const Json& json_at(const void* node) { return *static_cast<const Json*>(node); }

std::string line_and_column(std::string_view text, size_t offset) {
    const std::string_view before = text.substr(0, offset);
    return cat("at line ", std::count(before.begin(), before.end(), '\n') + 1, ", column ",
               before.size() - (before.rfind('\n') + 1) + 1);
}

// Where the object that begins at `start` ends, or the text's size if it is cut off. Refuses deep nesting before the
// parser spends anything on it.
size_t end_of_object(std::string_view text, size_t start) {
    size_t depth = 0;
    bool quoted = false;
    for (size_t i = start; i < text.size(); ++i) {
        const char letter = text[i];
        if (quoted && letter == '\\') ++i;
        if (letter == '"') quoted = !quoted;
        if (quoted) continue;
        if ((letter == '{' || letter == '[') && ++depth > max_json_depth) {
            throw UserError(cat(line_and_column(text, i), ": nested more than ", max_json_depth, " levels deep"));
        }
        if ((letter == '}' || letter == ']') && depth-- <= 1) return i + 1;
    }
    return text.size();
}

Json parse(std::string_view text, size_t start) {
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

}  // namespace

bool JsonValue::is_null() const { return json_at(node_).is_null(); }

bool JsonValue::is_object() const { return json_at(node_).is_object(); }

bool JsonValue::is_array() const { return json_at(node_).is_array(); }

std::optional<bool> JsonValue::boolean() const {
    return json_at(node_).is_boolean() ? std::optional(json_at(node_).get<bool>()) : std::nullopt;
}

std::optional<double> JsonValue::number() const {
    return json_at(node_).is_number() ? std::optional(json_at(node_).get<double>()) : std::nullopt;
}

const std::string* JsonValue::text() const { return json_at(node_).get_ptr<const std::string*>(); }

std::optional<JsonValue> JsonValue::member(std::string_view key) const {
    const auto found = json_at(node_).find(key);
    return found == json_at(node_).end() ? std::nullopt : std::optional(JsonValue(&*found));
}

std::vector<std::string> JsonValue::keys() const {
    std::vector<std::string> all;
    if (!is_object()) return all;
    for (const auto& member : json_at(node_).get_ref<const Json::object_t&>()) all.push_back(member.first);
    return all;
}

size_t JsonValue::size() const { return json_at(node_).size(); }

std::vector<JsonValue> JsonValue::items() const {
    std::vector<JsonValue> all;
    if (!is_array()) return all;
    for (const Json& item : json_at(node_)) all.emplace_back(&item);
    return all;
}

JsonValue JsonValue::operator[](std::string_view key) const {
    static const Json null;
    return member(key).value_or(JsonValue(&null));
}

const char* JsonValue::type_name() const { return json_at(node_).type_name(); }

std::string JsonValue::dump() const { return json_at(node_).dump(); }

JsonDocument::JsonDocument(std::string_view text, size_t start) : root_(std::make_shared<Json>(parse(text, start))) {}

JsonDocument JsonDocument::leniently(std::string_view text) {
    JsonDocument document;
    document.root_ = std::make_shared<Json>(Json::parse(text, nullptr, false, true));
    return document;
}

std::string JsonDocument::indent(const std::string& json) {
    return Json::parse(std::string_view(json)).dump(2, ' ', true);
}

}  // namespace vksi
