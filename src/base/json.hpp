#pragma once

// Parsed JSON. The library behind it is slow to compile, so only one file includes it.

#include <memory>

#include "base/text.hpp"

namespace vksi {

inline constexpr size_t max_json_depth = 64;

// A part of a document, valid as long as that lives.
class JsonValue {
  public:
    explicit JsonValue(const void* node) : node_(node) {}

    bool is_null() const;
    bool is_object() const;
    bool is_array() const;
    // Each is empty if the value is of another type.
    std::optional<bool> boolean() const;
    std::optional<double> number() const;
    const std::string* text() const;
    std::optional<JsonValue> member(std::string_view key) const;
    std::vector<std::string> keys() const;
    std::vector<JsonValue> items() const;
    // Null if there is no such member.
    JsonValue operator[](std::string_view key) const;

    // Of an array or an object.
    size_t size() const;
    const char* type_name() const;
    std::string dump() const;

  private:
    const void* node_;
};

class JsonDocument {
  public:
    // Reads the object that starts at `start`. Throws a UserError that gives the line and column.
    explicit JsonDocument(std::string_view text, size_t start = 0);
    // Allows comments, and holds nothing if the text is no JSON.
    static JsonDocument leniently(std::string_view text);
    JsonValue root() const { return JsonValue(root_.get()); }

    // Valid JSON again, in ASCII and with a line for each value.
    static std::string indent(const std::string& json);

  private:
    JsonDocument() = default;

    std::shared_ptr<const void> root_;
};

}  // namespace vksi
