#pragma once

#include <limits>

#include "base/json.hpp"
#include "report/json_fields.hpp"

namespace vksi {

// Reads one JSON value into any struct that has `fields`. Throws a UserError that gives the JSON pointer.
class JsonReader {
  public:
    JsonReader(JsonValue json, std::vector<ForeignKey>& foreign) : json_(json), foreign_(foreign) {}

    void required(const char* key, auto& value) { JsonReader(*this, take_required(key), key, 0).read(value); }
    void always(const char* key, auto& value) {
        if (const std::optional<JsonValue> member = take(key)) JsonReader(*this, *member, key, 0).read(value);
    }
    void sparse(const char* key, auto& value) { always(key, value); }

    template <class Struct>
    void read_object(Struct& value);

  private:
    JsonReader(const JsonReader& parent, JsonValue json, const char* key, size_t index)
        : json_(json), foreign_(parent.foreign_), parent_(&parent), key_(key), index_(index) {}

    template <class Value>
    void read(Value& value) {
        if constexpr (std::is_integral_v<Value>) {
            using Limits = std::numeric_limits<Value>;
            value = static_cast<Value>(integer(Limits::min(), Limits::max()));
        } else if constexpr (Named<Value>) {
            value = static_cast<Value>(named(names(Value{})));
        } else {
            read_object(value);
        }
    }

    template <class Value>
    void read(std::optional<Value>& value) {
        const bool empty_object = std::is_same_v<Value, Capabilities> && json_.is_object() && json_.size() == 0;
        if (json_.is_null() || empty_object) return;
        value = Value{};
        read(*value);
    }

    template <class Item>
    void read(std::vector<Item>& items) {
        expect(json_.is_array(), "an array");
        // Grown item by item, so that a long array of junk is refused before memory is spent on it.
        size_t index = 0;
        for (const JsonValue item : json_.items()) JsonReader(*this, item, nullptr, index++).read(items.emplace_back());
    }

    template <class Bit>
    void read(Flags<Bit>& flags) {
        std::vector<Bit> bits;
        read(bits);
        for (const Bit bit : bits) flags.add(bit);
    }

    void read(bool& value);
    void read(std::string& value);
    void read(CaseId& value);
    const std::string& text() const;
    int64_t integer(int64_t least, int64_t most) const;
    int64_t named(const NameTable& table) const;

    // Nothing if it is missing or null.
    std::optional<JsonValue> take(const char* key);
    JsonValue take_required(const char* key);
    void keep_foreign_keys(const std::vector<std::string_view>& taken);
    std::string pointer() const;
    [[noreturn]] void refuse(std::string_view problem) const;
    void expect(bool holds, std::string_view wanted) const;

    JsonValue json_;
    std::vector<ForeignKey>& foreign_;
    std::vector<std::string_view>* taken_ = nullptr;
    // The place is spelled out only when something is wrong.
    const JsonReader* parent_ = nullptr;
    const char* key_ = nullptr;
    size_t index_ = 0;
};

template <class Struct>
void JsonReader::read_object(Struct& value) {
    expect(json_.is_object(), "an object");
    std::vector<std::string_view> taken;
    taken_ = &taken;
    fields(*this, value);
    taken_ = nullptr;
    keep_foreign_keys(taken);
}

#define VKSI_DECLARE(Part) extern template void JsonReader::read_object(std::add_lvalue_reference_t<Part>);
VKSI_SHARED_PARTS(VKSI_DECLARE)
#undef VKSI_DECLARE

template <class Struct>
Struct read_json(const JsonDocument& document) {
    Struct value;
    std::vector<ForeignKey> ignored;
    JsonReader(document.root(), ignored).read_object(value);
    return value;
}

}  // namespace vksi
