#pragma once

#include <map>

#include "report/json_fields.hpp"

namespace vksi {

// Writes any struct that has `fields`.
class JsonWriter {
  public:
    explicit JsonWriter(bool indented, std::span<const ForeignKey> foreign = {});

    std::string document(const auto& value) {
        write(value);
        text_ += '\n';
        return std::move(text_);
    }

    void always(const char* key, const auto& value) {
        start_member(key);
        write(value);
    }
    void required(const char* key, const auto& value) { always(key, value); }
    void sparse(const char* key, const auto& value) {
        if (!is_default(value)) always(key, value);
    }

    template <class Struct>
    void write_object(const Struct& value);

  private:
    template <class Value>
    static bool is_default(const Value& value) {
        if constexpr (requires { value.empty(); }) {
            return value.empty();
        } else if constexpr (requires { value.has_value(); }) {
            return !value.has_value();
        } else {
            return value == Value{};
        }
    }

    template <class Value>
    void write(const Value& value) {
        if constexpr (std::is_integral_v<Value>) {
            write_number(value);
        } else if constexpr (Named<Value>) {
            write_name(names(value), static_cast<int64_t>(value));
        } else {
            write_object(value);
        }
    }

    template <class Value>
    void write(const std::optional<Value>& value) {
        value ? write(*value) : write_null();
    }

    template <class Item>
    void write(const std::vector<Item>& items) {
        open('[');
        for (const Item& item : items) {
            start_item();
            write(item);
        }
        close(']');
    }

    template <class Bit>
    void write(const Flags<Bit>& flags) {
        write(flags.list());
    }

    void write(bool value);
    void write(const std::string& value);
    void write(const CaseId& name);
    void write_number(int64_t value);
    void write_name(const NameTable& table, int64_t value);
    void write_null();

    void open(char bracket);
    void start_item();
    void start_member(const char* key);
    void add_foreign_keys();
    void close(char bracket);
    void break_line();

    struct Level {
        size_t count = 0;
        const char* key = nullptr;
    };
    std::string text_;
    std::vector<Level> levels_;
    bool indented_;
    std::multimap<std::string_view, const ForeignKey*> foreign_;
};

template <class Struct>
void JsonWriter::write_object(const Struct& value) {
    open('{');
    fields(*this, value);
    add_foreign_keys();
    close('}');
}

#define VKSI_DECLARE(Part) extern template void JsonWriter::write_object(const Part&);
VKSI_SHARED_PARTS(VKSI_DECLARE)
#undef VKSI_DECLARE

}  // namespace vksi
