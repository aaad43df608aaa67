#pragma once

// Any struct that has `fields`, as bytes. Both ends are the same executable, so plain data is copied as it is.

#include <cstring>

#include "report/json_fields.hpp"

namespace vksi {

template <bool reading>
class Packing {
  public:
    std::conditional_t<reading, std::string_view, std::string> bytes;

    void required(const char*, auto& value) { carry(value); }
    void always(const char*, auto& value) { carry(value); }
    void sparse(const char*, auto& value) { carry(value); }
    void carry_all(auto&... values) { (carry(values), ...); }

    template <class Value>
    void carry(Value& value) {
        if constexpr (std::is_trivially_copyable_v<std::remove_const_t<Value>>) {
            copy(&value, sizeof value);
        } else if constexpr (requires { value.has_value(); }) {
            bool present = value.has_value();
            carry(present);
            if constexpr (reading) {
                if (present) value.emplace();
            }
            if (present) carry(*value);
        } else if constexpr (requires { value.size(); }) {
            size_t size = value.size();
            carry(size);
            if constexpr (reading) value.resize(size);
            if constexpr (std::is_trivially_copyable_v<typename Value::value_type>) {
                copy(value.data(), size * sizeof(typename Value::value_type));
            } else {
                for (auto& item : value) carry(item);
            }
        } else {
            fields(*this, value);
        }
    }

  private:
    void copy(std::conditional_t<reading, void, const void>* place, size_t size) {
        if constexpr (reading) {
            bytes.remove_prefix(bytes.copy(static_cast<char*>(place), size));
        } else {
            bytes.append(static_cast<const char*>(place), size);
        }
    }
};

}  // namespace vksi
