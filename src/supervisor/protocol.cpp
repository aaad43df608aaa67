#include "supervisor/protocol.hpp"

#include "report/json_reader.hpp"
#include "report/json_writer.hpp"
#include "supervisor/packing.hpp"

namespace vksi {

void fields(auto& io, Is<SurfacePlan> auto& it) {
    io.required("surface", it.surface);
    io.required("window", it.window);
    io.sparse("modes", it.modes);
    io.sparse("companions", it.companions);
    io.sparse("for_another_worker", it.for_another_worker);
}

void fields(auto& io, Is<Caption> auto& it) {
    io.required("text", it.text);
    io.sparse("only", it.only);
}

void fields(auto& io, Is<Job> auto& it) {
    io.required("report", it.report);
    io.sparse("first_index", it.first_index);
    io.sparse("driver", it.driver);
    io.sparse("footprint", it.extension_scope);
    io.sparse("spare_display", it.skip_display_extension);
    io.sparse("window_closed", it.window_closed);
    io.sparse("newest_minor", it.newest_minor);
    io.sparse("enumerate_only", it.enumerate_only);
    io.sparse("keep_pictures", it.keep_pictures);
    io.sparse("timeout_ms", it.timeout_ms);
    io.sparse("tell_every_call", it.tell_every_call);
    io.sparse("surfaces", it.surfaces);
    io.sparse("assumed_kinds", it.assumed_kinds);
    io.sparse("loader_wrapper", it.loader_wrapper);
    io.sparse("known_failures", it.known_failures);
    io.sparse("captions", it.captions);
}

void fields(auto& io, Is<Event> auto& it) {
    io.required("place", it.place);
    io.sparse("system", it.system);
    io.sparse("gpu", it.device);
    io.sparse("surface", it.surface);
    io.sparse("attempt", it.attempt);
    io.sparse("failure", it.failure);
    io.sparse("validation", it.validation);
    io.sparse("usable_kinds", it.usable_kinds);
    io.sparse("skip_rest", it.skip_rest);
    io.sparse("note", it.note);
    io.sparse("signal", it.signal);
}

void fields(auto& io, Is<Step> auto& it) {
    io.required("place", it.place);
    io.required("call", it.call);
    io.sparse("of_window", it.of_window);
    io.sparse("over", it.over);
}

namespace {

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

std::string to_line(const Job& job) { return JsonWriter(false).document(job); }

Job job_from_line(std::string_view line) { return read_json<Job>(JsonDocument(line)); }

std::string pack(const Step& step) { return pack_message(step, 0); }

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
    header.is_event != 0 ? packing.carry(message.event.emplace()) : packing.carry(message.step.emplace());
    return message;
}

}  // namespace vksi
