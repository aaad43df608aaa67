#pragma once

// The JSON keys of each struct, once for reading and writing. `Presence` explains required, always and sparse.

#include "report/members.hpp"
#include "report/recording.hpp"

namespace vksi {

void member_fields(auto& io, auto& it) {
    for_each_member(it, [&](const Member& member, auto& value, auto) {
        if (member.presence == Presence::required) io.required(member.key, value);
        if (member.presence == Presence::always) io.always(member.key, value);
        if (member.presence == Presence::sparse) io.sparse(member.key, value);
    });
}

void fields(auto& io, Is<Reason> auto& it) {
    io.sparse("reason", it.text);
    io.sparse("reason_code", it.code);
}

void fields(auto& io, Is<Signal> auto& it) {
    io.sparse("signal", it.text);
    io.sparse("signal_code", it.code);
    io.sparse("exit_status", it.exit_status);
}

void fields(auto& io, Is<Extent> auto& it) {
    io.required("width", it.width);
    io.required("height", it.height);
}

void fields(auto& io, Is<Offset> auto& it) {
    io.required("x", it.x);
    io.required("y", it.y);
}

void fields(auto& io, Is<Rect> auto& it) {
    io.required("x", it.x);
    io.required("y", it.y);
    io.required("width", it.width);
    io.required("height", it.height);
}

void fields(auto& io, Is<Capabilities> auto& it) {
    io.always("query", it.query);
    member_fields(io, it);
}

void fields(auto& io, Is<SurfaceFormat> auto& it) {
    io.required("format", it.format);
    io.required("color_space", it.color_space);
}

void fields(auto& io, Is<ExtensionFlag> auto& it) {
    io.required("name", it.name);
    io.required("value", it.value);
}

void fields(auto& io, Is<ArrayAnswer> auto& it) {
    io.required("capacity", it.capacity);
    io.required("count", it.count);
    io.required("written", it.written);
    io.required("result", it.result);
    io.sparse("first", it.first);
}

void fields(auto& io, Is<ObservedPlacement> auto& it) {
    io.required("scaling", it.scaling);
    io.always("gravity_x", it.gravity_x);
    io.always("gravity_y", it.gravity_y);
    io.sparse("offset", it.offset);
}

void fields(auto& io, Is<Frame> auto& it) {
    io.required("route", it.route);
    io.required("image", it.image);
    io.required("window", it.window);
    io.always("seen", it.seen);
    io.always("intact", it.intact);
}

void fields(auto& io, Is<Picture> auto& it) {
    io.required("verdict", it.verdict);
    fields(io, it.reason);
    io.sparse("after_resize", it.after_resize);
    io.always("seen", it.seen);
    io.sparse("frames", it.frames);
    io.sparse("simulated", it.simulated);
    io.sparse("not_applicable", it.not_applicable);
    io.sparse("png", it.png);
}

void fields(auto& io, Is<CreateInfo> auto& it) {
    io.required("format", it.format.format);
    io.required("color_space", it.format.color_space);
    io.required("extent", it.extent);
    io.required("min_image_count", it.min_image_count);
    io.required("usage", it.usage);
    io.required("transform", it.transform);
    io.required("composite_alpha", it.composite_alpha);
}

void fields(auto& io, Is<Progress> auto& it) {
    io.always("swapchains", it.swapchains);
    io.always("frames", it.frames);
    io.sparse("held", it.held);
    io.sparse("retired", it.retired);
}

void fields(auto& io, Is<Growth> auto& it) {
    io.always("kib", it.kib);
    io.always("handles", it.handles);
}

void fields(auto& io, Is<TimingStats> auto& it) {
    io.required("samples", it.samples);
    io.required("median_us", it.median_us);
    io.required("worst_us", it.worst_us);
}

template <class Times>
requires Is<Times, Samples> || Is<Times, Timings>
void fields(auto& io, Times& it) {
    io.sparse("create", it.create);
    io.sparse("recreate", it.recreate);
    io.sparse("first_present", it.first_present);
}

void fields(auto& io, Is<Attempt> auto& it) {
    io.required("scaling", it.combination.scaling);
    io.required("gravity_x", it.combination.gravity_x);
    io.required("gravity_y", it.combination.gravity_y);
    io.sparse("variant", it.variant);
    io.sparse("mode_list", it.mode_list);
    io.required("outcome", it.outcome);
    io.sparse("symptom", it.symptom);
    io.sparse("result", it.result);
    io.sparse("extent", it.extent);
    io.sparse("requested_images", it.requested_images);
    io.sparse("images", it.images);
    io.sparse("call", it.call.name);
    io.sparse("call_code", it.call.step);
    fields(io, it.signal);
    fields(io, it.reason);
    io.sparse("note", it.note);
    io.sparse("create_info", it.create_info);
    io.sparse("picture", it.picture);
    io.sparse("progress", it.progress);
    io.sparse("growth", it.growth);
    io.sparse("simulated", it.simulated);
    io.sparse("microseconds", it.microseconds);
}

void fields(auto& io, Is<ScalingSupport> auto& it) {
    io.required("status", it.status);
    fields(io, it.reason);
    member_fields(io, it);
}

void fields(auto& io, Is<Mode> auto& it) {
    io.required("mode", it.mode);
    member_fields(io, it);
    io.always("compatible_modes", it.compatible_modes);
    io.sparse("compatible_roomy_array", it.compatible_roomy_array);
    io.sparse("compatible_short_array", it.compatible_short_array);
    io.sparse("not_written", it.not_written);
    io.always("scaling", it.scaling);
    io.sparse("control", it.control);
    io.always("attempts", it.attempts);
    io.sparse("thorough", it.thorough);
    io.sparse("lifecycle", it.lifecycle);
    io.sparse("intermittent", it.intermittent);
    io.sparse("timings", it.timings);
}

void fields(auto& io, Is<Surface> auto& it) {
    io.required("kind", it.kind);
    io.required("status", it.status);
    fields(io, it.reason);
    io.sparse("replayed_on", it.host);
    io.sparse("window", it.window);
    io.sparse("unsteady", it.unsteady);
    io.sparse("present_queue_families", it.present_queue_families);
    io.sparse("capabilities", it.capabilities);
    io.sparse("other_capabilities", it.other_capabilities);
    io.sparse("abilities", it.abilities);
    io.sparse("partly_read", it.partly_read);
    io.sparse("not_written", it.not_written);
    io.sparse("damaged_chains", it.damaged_chains);
    io.sparse("formats", it.formats);
    io.sparse("formats_2khr", it.formats_2khr);
    io.sparse("unlisted_renderable_twins", it.unlisted_renderable_twins);
    io.sparse("formats_short_array", it.formats_short_array);
    io.sparse("listed_modes", it.listed_modes);
    io.sparse("listed_modes_2ext", it.listed_modes_2ext);
    io.sparse("modes_short_array", it.modes_short_array);
    io.always("present_modes", it.present_modes);
}

void fields(auto& io, Is<Support> auto& it) {
    io.required("extension", it.extension);
    io.always("feature", it.feature);
}

void fields(auto& io, Is<Verdict> auto& it) {
    io.required("scaling", it.scaling);
    io.always("text", it.text);
}

void fields(auto& io, Is<Device> auto& it) {
    io.required("index", it.index);
    io.required("name", it.name);
    io.sparse("verdict", it.verdict);
    io.sparse("vendor_id", it.vendor_id);
    io.sparse("device_id", it.device_id);
    io.sparse("type", it.type);
    io.sparse("api_version", it.api_version);
    io.sparse("driver_name", it.driver_name);
    io.sparse("driver_info", it.driver_info);
    io.sparse("driver_version", it.driver_version);
    io.sparse("queue_family_count", it.queue_family_count);
    io.always("extensions", it.extensions);
    io.sparse("swapchain_maintenance1", it.swapchain_maintenance1);
    io.sparse("fifo_latest_ready", it.fifo_latest_ready);
    io.sparse("implemented_by", it.implemented_by);
    io.always("surfaces", it.surfaces);
}

void place_fields(auto& io, auto& it) {
    io.always("device", it.device);
    io.always("case", it.name);
    io.sparse("phase", it.phase);
}

void fields(auto& io, Is<Failure> auto& it) {
    place_fields(io, it.place);
    io.required("call", it.call.name);
    io.sparse("call_code", it.call.step);
    io.required("outcome", it.outcome);
    io.sparse("result", it.result);
    fields(io, it.signal);
    io.sparse("driver", it.driver);
    io.sparse("foreign_surface", it.foreign_surface);
    io.sparse("avoided", it.avoided);
}

void fields(auto& io, Is<ValidationMessage> auto& it) {
    place_fields(io, it.place);
    io.required("severity", it.severity);
    io.always("id", it.id);
    io.required("text", it.text);
}

void fields(auto& io, Is<Upstream> auto& it) {
    io.required("note", it.note);
    io.required("source", it.source);
}

void fields(auto& io, Is<Finding> auto& it) {
    io.required("rule", it.rule);
    io.required("severity", it.severity);
    io.sparse("doubt", it.doubt);
    place_fields(io, it);
    io.always("call", it.call.name);
    io.sparse("call_code", it.call.step);
    io.sparse("topic", it.topic);
    io.always("origin", it.origin);
    io.always("layers", it.layers);
    io.always("intermittent", it.intermittent);
    io.always("message", it.message);
    io.sparse("explanation", it.explanation);
    io.always("seen", it.seen);
    io.always("expected", it.expected);
    io.sparse("consequence", it.consequence);
    io.sparse("upstream", it.upstream);
    io.always("spec", it.spec);
    io.always("reproduce", it.reproduce);
    io.sparse("known", it.known);
}

void fields(auto& io, Is<Trial> auto& it) {
    io.sparse("needed_extensions_only", it.needed_extensions_only);
    io.sparse("without_layers", it.without_layers);
    io.sparse("stuck_layers", it.stuck_layers);
    io.required("result", it.result);
}

void fields(auto& io, Is<Rerun> auto& it) {
    io.required("rule", it.rule);
    place_fields(io, it);
    io.always("call", it.call.name);
    io.sparse("call_code", it.call.step);
    io.sparse("topic", it.topic);
    io.always("cases", it.cases);
    io.always("suspects", it.suspects);
    io.always("trials", it.trials);
    io.sparse("unrecorded", it.unrecorded);
    io.sparse("variables", it.variables);
    io.sparse("turn_off", it.turn_off);
}

void fields(auto& io, Is<Change> auto& it) {
    io.required("kind", it.kind);
    io.always("gpu", it.gpu);
    io.always("device", it.device);
    io.always("case", it.name);
    io.required("subject", it.subject);
    io.always("old", it.before);
    io.always("new", it.after);
    io.sparse("severity", it.severity);
    io.sparse("newly_examined", it.newly_examined);
    io.sparse("explanation", it.explanation);
    io.sparse("added", it.added);
    io.sparse("removed", it.removed);
    io.sparse("cause", it.cause);
    io.sparse("unchecked_cases", it.unchecked_cases);
}

void fields(auto& io, Is<DifferentGpus> auto& it) {
    io.always("old", it.before);
    io.always("new", it.after);
}

void fields(auto& io, Is<GateReason> auto& it) {
    io.required("code", it.code);
    io.always("text", it.text);
}

void fields(auto& io, Is<Gate> auto& it) {
    io.required("status", it.status);
    io.always("reasons", it.reasons);
    io.always("fail_on", it.fail_on);
    io.always("baseline", it.baseline);
}

void fields(auto& io, Is<Selection> auto& it) {
    io.sparse("gpu", it.gpu);
    io.sparse("surfaces", it.surfaces);
    io.sparse("present_modes", it.present_modes);
    io.sparse("cases", it.cases);
}

void fields(auto& io, Is<RunSettings> auto& it) {
    io.always("filters", it.filters);
    io.always("query_only", it.query_only);
    io.always("thorough", it.thorough);
    io.always("picture", it.picture);
    io.sparse("lifecycle", it.lifecycle);
    io.sparse("timings", it.timings);
    io.always("validate", it.validate);
    io.sparse("replay", it.replay);
    io.sparse("variables", it.variables);
}

void fields(auto& io, Is<System> auto& it) {
    io.sparse("os", it.os);
    io.sparse("session_type", it.session_type);
    io.sparse("loader_version", it.loader_version);
    io.always("instance_extensions", it.instance_extensions);
    io.always("layers", it.layers);
    io.always("active_layers", it.active_layers);
    io.always("environment", it.environment);
}

void fields(auto& io, Is<Tool> auto& it) {
    io.always("name", it.name);
    io.always("version", it.version);
}

void fields(auto& io, Is<ScenarioCounts> auto& it) {
    io.always("passed", it.passed);
    io.always("failed", it.failed);
    io.always("skipped", it.skipped);
    io.always("crashed", it.crashed);
    io.always("timed_out", it.timed_out);
}

void fields(auto& io, Is<Summary> auto& it) {
    io.always("devices", it.devices);
    io.always("surfaces_probed", it.surfaces_probed);
    io.always("attempts", it.attempts);
    io.always("created", it.created);
    io.always("rejected", it.rejected);
    io.always("crashed", it.crashed);
    io.always("timed_out", it.timed_out);
    io.always("skipped", it.skipped);
    io.always("errors", it.errors);
    io.always("warnings", it.warnings);
    io.sparse("lifecycle", it.lifecycle);
}

void fields(auto& io, Is<Report> auto& it) {
    io.required("schema_version", it.schema_version);
    io.always("tool", it.tool);
    io.always("source", it.source);
    io.always("partial", it.partial);
    io.always("notes", it.notes);
    io.always("run", it.run);
    io.always("system", it.system);
    io.required("devices", it.devices);
    io.always("failures", it.failures);
    io.sparse("validation", it.validation);
    io.sparse("reruns", it.reruns);
    io.always("findings", it.findings);
    io.sparse("baseline_changes", it.baseline_changes);
    io.sparse("different_gpus", it.different_gpus);
    io.sparse("gate", it.gate);
    io.always("summary", it.summary);
}

void fields(auto& io, Is<DiffSide> auto& it) {
    io.always("source", it.source);
    io.always("partial", it.partial);
    io.always("gpus", it.gpus);
}

void fields(auto& io, Is<Diff> auto& it) {
    io.required("schema_version", it.schema_version);
    io.always("tool", it.tool);
    io.always("old", it.before);
    io.always("new", it.after);
    io.sparse("different_gpus", it.different_gpus);
    io.always("changes", it.changes);
}

void fields(auto& io, Is<SurfaceMapping> auto& it) {
    io.required("real_kind", it.real_kind);
    io.sparse("takes_real_extent", it.takes_real_extent);
    io.required("recorded", it.recorded);
}

void fields(auto& io, Is<Recording> auto& it) {
    io.sparse("has_gpu", it.has_gpu);
    io.sparse("instance_extensions", it.instance_extensions);
    io.sparse("device_extensions", it.device_extensions);
    io.sparse("maintenance1_feature", it.maintenance1_feature);
    io.sparse("latest_ready_feature", it.latest_ready_feature);
    io.sparse("scenarios_are_clipped", it.scenarios_are_clipped);
    io.sparse("surfaces", it.surfaces);
    io.sparse("failures", it.failures);
}

}  // namespace vksi
