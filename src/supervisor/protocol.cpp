#include "supervisor/protocol.hpp"

#include <cstring>

#include "report/json/report_fields.hpp"

namespace vksi {

void fields(auto& io, Is<CallId> auto& it) { io.carry_all(it.name, it.step); }

void fields(auto& io, Is<SurfacePlan> auto& it) {
    io.carry_all(it.surface, it.window, it.modes, it.companions, it.for_another_worker);
}

void fields(auto& io, Is<Caption> auto& it) { io.carry_all(it.text, it.only); }

void fields(auto& io, Is<Job> auto& it) {
    io.carry_all(it.report, it.first_index, it.driver, it.extension_scope, it.skip_display_extension, it.window_closed,
                 it.newest_minor, it.enumerate_only, it.list_kinds_only, it.plan_only, it.keep_pictures, it.timeout_ms,
                 it.tell_every_call, it.surfaces, it.loader_wrapper, it.known_failures, it.captions, it.slow_cases);
}

void fields(auto& io, Is<Event> auto& it) {
    io.carry_all(it.place, it.system, it.device, it.surface, it.attempt, it.failure, it.validation, it.usable_kinds,
                 it.skip_rest, it.note, it.made_watched_call, it.state);
}

void fields(auto& io, Is<LastCall> auto& it) { io.carry_all(it.place, it.call, it.over); }

namespace {

// Any struct that has `fields`, as bytes. Both ends are the same executable, so plain data is copied as it is.
template <bool reading>
class Packing {
  public:
    std::conditional_t<reading, std::string_view, std::string> bytes;

    void required(std::string_view, auto& value) { carry(value); }
    void always(std::string_view, auto& value) { carry(value); }
    void sparse(std::string_view, auto& value) { carry(value); }
    void concluded(std::string_view, auto&) {}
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

// A driver can write to any pipe or memory of the worker's, and what it wrote must not be unpacked.
struct Header {
    size_t size;
    size_t inverted_size;
    size_t hash;
    size_t is_event;
};

size_t hash_of(std::string_view content, size_t is_event) { return std::hash<std::string_view>()(content) + is_event; }

std::string pack_message(const auto& content, size_t is_event) {
    Packing<false> packing;
    packing.bytes.reserve(512);
    packing.bytes.resize(sizeof(Header));
    packing.carry(content);
    const std::string_view packed = std::string_view(packing.bytes).substr(sizeof(Header));
    const Header header{packed.size(), ~packed.size(), hash_of(packed, is_event), is_event};
    std::memcpy(packing.bytes.data(), &header, sizeof header);
    return std::move(packing.bytes);
}

}  // namespace

std::string pack(const Job& job) {
    Packing<false> packing;
    packing.carry(job);
    return std::move(packing.bytes);
}

Job unpack_job(std::string_view bytes) {
    Job job;
    Packing<true>{bytes}.carry(job);
    return job;
}

std::string pack(const LastCall& call) { return pack_message(call, 0); }

std::string pack(const Event& event) { return pack_message(event, 1); }

std::optional<Message> unpack(std::string_view& bytes) {
    Header header{};
    if (bytes.copy(reinterpret_cast<char*>(&header), sizeof header) < sizeof header) return std::nullopt;
    if (header.size != ~header.inverted_size) throw UserError("a damaged message");
    Packing<true> packing{bytes.substr(sizeof header, header.size)};
    if (packing.bytes.size() < header.size) return std::nullopt;
    if (hash_of(packing.bytes, header.is_event) != header.hash) throw UserError("a damaged message");
    bytes.remove_prefix(sizeof header + header.size);
    Message message;
    header.is_event != 0 ? packing.carry(message.event.emplace()) : packing.carry(message.call.emplace());
    return message;
}

}  // namespace vksi
