#include "worker/protocol.hpp"

#include "report/json_reader.hpp"
#include "report/json_writer.hpp"

namespace vksi {

void fields(auto& io, Is<SurfacePlan> auto& it) {
    io.required("surface", it.surface);
    io.required("window", it.window);
    io.sparse("modes", it.modes);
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
    io.sparse("footprint", it.footprint);
    io.sparse("spare_display", it.spare_display);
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
    fields(io, it.place);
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
    fields(io, it.place);
    io.required("call", it.call);
    io.sparse("of_window", it.of_window);
    io.sparse("over", it.over);
}

void fields(auto& io, Is<Message> auto& it) {
    io.sparse("step", it.step);
    io.sparse("event", it.event);
}

std::string to_line(const Job& job) { return JsonWriter(false).document(job); }

std::string to_line(const Message& message) { return JsonWriter(false).document(message); }

Job job_from_line(std::string_view line) { return read_json<Job>(JsonDocument(line)); }

Message message_from_line(std::string_view line) { return read_json<Message>(JsonDocument(line)); }

}  // namespace vksi
