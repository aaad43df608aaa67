#include "supervisor/protocol.hpp"

#include <cstring>

#include "report/json/report_fields.hpp"

namespace vksi {

void fields(auto& io, Is<CallId> auto& call) { io.carry_all(call.name, call.step); }

void fields(auto& io, Is<SurfacePlan> auto& plan) {
    io.carry_all(plan.surface, plan.window, plan.modes, plan.companions, plan.for_another_worker);
}

void fields(auto& io, Is<Caption> auto& caption) { io.carry_all(caption.text, caption.only); }

void fields(auto& io, Is<Job> auto& job) {
    io.carry_all(job.report, job.first_index, job.driver, job.extension_scope, job.skip_display_extension,
                 job.window_closed, job.newest_minor, job.enumerate_only, job.list_kinds_only, job.plan_only,
                 job.keep_pictures, job.timeout_ms, job.tell_every_call, job.surfaces, job.loader_wrapper,
                 job.known_failures, job.captions, job.slow_cases);
}

void fields(auto& io, Is<Event> auto& event) {
    io.carry_all(event.place, event.system, event.device, event.surface, event.attempt, event.failure, event.validation,
                 event.usable_kinds, event.skip_rest, event.note, event.made_watched_call, event.is_within_call,
                 event.early_end, event.state);
}

void fields(auto& io, Is<LastCall> auto& last) { io.carry_all(last.place, last.call, last.is_over); }

namespace {

// Writes or reads any struct that has `fields`, as bytes. Both ends are the same executable, so plain data is copied as
// it is.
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
    if (header.size != ~header.inverted_size) throw DamagedMessage();
    Packing<true> packing{bytes.substr(sizeof header, header.size)};
    if (packing.bytes.size() < header.size) return std::nullopt;
    if (hash_of(packing.bytes, header.is_event) != header.hash) throw DamagedMessage();
    bytes.remove_prefix(sizeof header + header.size);
    Message message;
    if (header.is_event != 0) {
        packing.carry(message.event.emplace());
    } else {
        packing.carry(message.call.emplace());
    }
    return message;
}

}  // namespace vksi
