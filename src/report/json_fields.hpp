#pragma once

// The JSON keys of each struct, once for reading and writing. `Presence` explains required, always and sparse.

#include "report/members.hpp"
#include "report/recording.hpp"

namespace vksi {

// VKSI_KEYS(sparse, it.a, it.b) gives each member the key that is its name.
#define VKSI_KEYS(presence, ...) \
    with_keys(                   \
        #__VA_ARGS__, [&](std::string_view key, auto& value) { io.presence(key, value); }, __VA_ARGS__)

void with_keys(std::string_view list, const auto& visit, auto&... members) {
    const auto next_key = [&] {
        list.remove_prefix(list.find('.') + 1);
        return list.substr(0, list.find(','));
    };
    (visit(next_key(), members), ...);
}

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
    VKSI_KEYS(sparse, it.exit_status);
}

void fields(auto& io, Is<Extent> auto& it) { VKSI_KEYS(required, it.width, it.height); }

void fields(auto& io, Is<Offset> auto& it) { VKSI_KEYS(required, it.x, it.y); }

void fields(auto& io, Is<Rect> auto& it) { VKSI_KEYS(required, it.x, it.y, it.width, it.height); }

void fields(auto& io, Is<Capabilities> auto& it) {
    VKSI_KEYS(always, it.query);
    member_fields(io, it);
}

void fields(auto& io, Is<SurfaceFormat> auto& it) { VKSI_KEYS(required, it.format, it.color_space); }

void fields(auto& io, Is<ExtensionFlag> auto& it) { VKSI_KEYS(required, it.name, it.value); }

void fields(auto& io, Is<ArrayAnswer> auto& it) {
    VKSI_KEYS(required, it.capacity, it.count, it.written, it.result);
    VKSI_KEYS(sparse, it.first);
}

void fields(auto& io, Is<ObservedPlacement> auto& it) {
    VKSI_KEYS(required, it.scaling);
    VKSI_KEYS(always, it.gravity_x, it.gravity_y);
    VKSI_KEYS(sparse, it.offset);
}

void fields(auto& io, Is<Frame> auto& it) {
    VKSI_KEYS(required, it.route, it.image, it.window);
    VKSI_KEYS(always, it.seen, it.intact);
}

void fields(auto& io, Is<Picture> auto& it) {
    VKSI_KEYS(required, it.verdict);
    fields(io, it.reason);
    VKSI_KEYS(sparse, it.after_resize);
    VKSI_KEYS(always, it.seen);
    VKSI_KEYS(sparse, it.frames, it.simulated, it.not_applicable, it.png);
}

void fields(auto& io, Is<CreateInfo> auto& it) {
    io.required("format", it.format.format);
    io.required("color_space", it.format.color_space);
    VKSI_KEYS(required, it.extent, it.min_image_count, it.usage, it.transform, it.composite_alpha);
}

void fields(auto& io, Is<Progress> auto& it) {
    VKSI_KEYS(always, it.swapchains, it.frames);
    VKSI_KEYS(sparse, it.held, it.retired);
}

void fields(auto& io, Is<Growth> auto& it) { VKSI_KEYS(always, it.kib, it.handles); }

void fields(auto& io, Is<TimingStats> auto& it) { VKSI_KEYS(required, it.samples, it.median_us, it.worst_us); }

template <class Times>
requires Is<Times, Samples> || Is<Times, Timings>
void fields(auto& io, Times& it) { VKSI_KEYS(sparse, it.create, it.recreate, it.first_present); }

void fields(auto& io, Is<ListedValue> auto& it) {
    VKSI_KEYS(sparse, it.format, it.color_space, it.composite_alpha, it.transform);
}

void fields(auto& io, Is<Combination> auto& it) { VKSI_KEYS(required, it.scaling, it.gravity_x, it.gravity_y); }

void fields(auto& io, Is<Attempt> auto& it) {
    fields(io, it.combination);
    VKSI_KEYS(sparse, it.variant);
    fields(io, it.listed);
    VKSI_KEYS(sparse, it.mode_list);
    VKSI_KEYS(required, it.outcome);
    VKSI_KEYS(sparse, it.symptom, it.result, it.extent, it.requested_images, it.images);
    io.sparse("call", it.call.name);
    io.sparse("call_code", it.call.step);
    fields(io, it.signal);
    fields(io, it.reason);
    VKSI_KEYS(sparse, it.note, it.create_info, it.picture, it.progress, it.growth, it.simulated, it.microseconds);
}

void fields(auto& io, Is<ScalingSupport> auto& it) {
    VKSI_KEYS(required, it.status);
    fields(io, it.reason);
    member_fields(io, it);
}

void fields(auto& io, Is<Mode> auto& it) {
    VKSI_KEYS(required, it.mode);
    member_fields(io, it);
    VKSI_KEYS(always, it.compatible_modes);
    VKSI_KEYS(sparse, it.compatible_roomy_array, it.compatible_short_array, it.not_written);
    VKSI_KEYS(always, it.scaling);
    VKSI_KEYS(sparse, it.control);
    VKSI_KEYS(always, it.attempts);
    VKSI_KEYS(sparse, it.thorough, it.listed, it.lifecycle, it.intermittent, it.timings);
}

void fields(auto& io, Is<Surface> auto& it) {
    VKSI_KEYS(required, it.kind, it.status);
    fields(io, it.reason);
    io.sparse("replayed_on", it.host);
    VKSI_KEYS(sparse, it.window, it.unsteady, it.present_queue_families, it.capabilities, it.other_capabilities,
              it.abilities, it.partly_read, it.not_written, it.damaged_chains, it.formats, it.formats_2khr,
              it.unlisted_renderable_twins, it.formats_short_array, it.listed_modes, it.listed_modes_2ext,
              it.modes_short_array);
    VKSI_KEYS(always, it.present_modes);
}

void fields(auto& io, Is<Support> auto& it) {
    VKSI_KEYS(required, it.extension);
    VKSI_KEYS(always, it.feature);
}

void fields(auto& io, Is<Verdict> auto& it) {
    VKSI_KEYS(required, it.scaling);
    VKSI_KEYS(always, it.text);
}

void fields(auto& io, Is<Device> auto& it) {
    VKSI_KEYS(required, it.index, it.name);
    VKSI_KEYS(sparse, it.verdict, it.vendor_id, it.device_id, it.type, it.api_version, it.driver_name, it.driver_info,
              it.driver_version, it.queue_family_count);
    VKSI_KEYS(always, it.extensions);
    VKSI_KEYS(sparse, it.extension_set, it.swapchain_maintenance1, it.fifo_latest_ready, it.implemented_by);
    VKSI_KEYS(always, it.surfaces);
}

void place_fields(auto& io, auto& it) {
    VKSI_KEYS(always, it.device);
    io.always("case", it.name);
    VKSI_KEYS(sparse, it.phase);
}

void fields(auto& io, Is<Failure> auto& it) {
    place_fields(io, it.place);
    io.required("call", it.call.name);
    io.sparse("call_code", it.call.step);
    VKSI_KEYS(required, it.outcome);
    VKSI_KEYS(sparse, it.result);
    fields(io, it.signal);
    VKSI_KEYS(sparse, it.driver, it.foreign_surface, it.avoided);
}

void fields(auto& io, Is<ValidationMessage> auto& it) {
    place_fields(io, it.place);
    VKSI_KEYS(required, it.severity);
    VKSI_KEYS(always, it.id);
    VKSI_KEYS(required, it.text);
}

void fields(auto& io, Is<Upstream> auto& it) { VKSI_KEYS(required, it.note, it.source); }

void fields(auto& io, Is<Finding> auto& it) {
    VKSI_KEYS(required, it.rule, it.severity);
    VKSI_KEYS(sparse, it.doubt);
    place_fields(io, it);
    io.always("call", it.call.name);
    io.sparse("call_code", it.call.step);
    VKSI_KEYS(sparse, it.topic);
    VKSI_KEYS(always, it.origin, it.layers, it.intermittent, it.message);
    VKSI_KEYS(sparse, it.explanation);
    VKSI_KEYS(always, it.seen, it.expected);
    VKSI_KEYS(sparse, it.consequence, it.upstream);
    VKSI_KEYS(always, it.spec, it.reproduce);
    VKSI_KEYS(sparse, it.known);
}

void fields(auto& io, Is<Trial> auto& it) {
    VKSI_KEYS(sparse, it.needed_extensions_only, it.without_layers, it.stuck_layers);
    VKSI_KEYS(required, it.result);
}

void fields(auto& io, Is<Rerun> auto& it) {
    VKSI_KEYS(required, it.rule);
    place_fields(io, it);
    io.always("call", it.call.name);
    io.sparse("call_code", it.call.step);
    VKSI_KEYS(sparse, it.topic);
    VKSI_KEYS(always, it.cases, it.suspects, it.trials);
    VKSI_KEYS(sparse, it.layers_unknown, it.unrecorded, it.variables, it.turn_off);
}

void fields(auto& io, Is<Change> auto& it) {
    VKSI_KEYS(required, it.kind);
    VKSI_KEYS(always, it.gpu, it.device);
    io.always("case", it.name);
    VKSI_KEYS(required, it.subject);
    io.always("old", it.before);
    io.always("new", it.after);
    VKSI_KEYS(sparse, it.severity, it.newly_examined, it.explanation, it.added, it.removed, it.cause,
              it.unchecked_cases);
}

void fields(auto& io, Is<DifferentGpus> auto& it) {
    io.always("old", it.before);
    io.always("new", it.after);
}

void fields(auto& io, Is<GateReason> auto& it) {
    VKSI_KEYS(required, it.code);
    VKSI_KEYS(always, it.text);
}

void fields(auto& io, Is<Gate> auto& it) {
    VKSI_KEYS(required, it.status);
    VKSI_KEYS(always, it.reasons, it.fail_on, it.baseline);
    VKSI_KEYS(sparse, it.rules, it.only_in);
}

void fields(auto& io, Is<Selection> auto& it) { VKSI_KEYS(sparse, it.gpu, it.surfaces, it.present_modes, it.cases); }

void fields(auto& io, Is<RunSettings> auto& it) {
    VKSI_KEYS(always, it.filters, it.query_only, it.thorough, it.picture);
    VKSI_KEYS(sparse, it.lifecycle, it.timings);
    VKSI_KEYS(always, it.validate);
    VKSI_KEYS(sparse, it.timeout_ms, it.replay, it.variables, it.watched_call);
}

void fields(auto& io, Is<System> auto& it) {
    VKSI_KEYS(sparse, it.os, it.session_type, it.loader_version);
    VKSI_KEYS(always, it.instance_extensions, it.layers, it.active_layers, it.environment);
}

void fields(auto& io, Is<Tool> auto& it) { VKSI_KEYS(always, it.name, it.version); }

void fields(auto& io, Is<ScenarioCounts> auto& it) {
    VKSI_KEYS(always, it.passed, it.failed, it.skipped, it.crashed, it.timed_out);
}

void fields(auto& io, Is<Summary> auto& it) {
    VKSI_KEYS(always, it.devices, it.surfaces_probed, it.attempts, it.created, it.rejected, it.crashed, it.timed_out,
              it.skipped, it.errors, it.warnings);
    VKSI_KEYS(sparse, it.lifecycle);
}

void fields(auto& io, Is<Report> auto& it) {
    VKSI_KEYS(required, it.schema_version);
    VKSI_KEYS(always, it.tool, it.source, it.partial, it.notes, it.run, it.system);
    VKSI_KEYS(required, it.devices);
    VKSI_KEYS(always, it.failures);
    VKSI_KEYS(sparse, it.validation, it.made_watched_call, it.reruns);
    VKSI_KEYS(always, it.findings);
    VKSI_KEYS(sparse, it.baseline_changes, it.different_gpus, it.gate);
    VKSI_KEYS(always, it.summary);
}

void fields(auto& io, Is<DiffSide> auto& it) { VKSI_KEYS(always, it.source, it.partial, it.gpus); }

void fields(auto& io, Is<Diff> auto& it) {
    VKSI_KEYS(required, it.schema_version);
    VKSI_KEYS(always, it.tool);
    io.always("old", it.before);
    io.always("new", it.after);
    VKSI_KEYS(sparse, it.different_gpus);
    VKSI_KEYS(always, it.changes);
}

void fields(auto& io, Is<SurfaceMapping> auto& it) {
    VKSI_KEYS(required, it.real_kind);
    VKSI_KEYS(sparse, it.takes_real_extent);
    VKSI_KEYS(required, it.recorded);
}

void fields(auto& io, Is<ScheduledEvent> auto& it) { VKSI_KEYS(required, it.event, it.frame); }

void fields(auto& io, Is<Recording> auto& it) {
    VKSI_KEYS(sparse, it.has_gpu, it.is_live, it.instance_extensions, it.device_extensions, it.maintenance1_feature,
              it.latest_ready_feature, it.scenarios_are_clipped, it.surfaces, it.failures, it.events, it.lenient,
              it.logs_frames);
}

void fields(auto& io, Is<AnswerSource> auto& it) { VKSI_KEYS(sparse, it.real_gpu, it.recorded_gpu, it.source); }

void fields(auto& io, Is<LoggedRequest> auto& it) {
    VKSI_KEYS(required, it.surface, it.present_mode);
    fields(io, it.info);
    fields(io, it.combination);
    VKSI_KEYS(sparse, it.mode_list, it.old_swapchain);
}

void fields(auto& io, Is<LogEntry> auto& it) {
    VKSI_KEYS(required, it.type, it.frame);
    VKSI_KEYS(sparse, it.event, it.ongoing, it.call, it.asked, it.result, it.images, it.blitted, it.vuid, it.message,
              it.served, it.good_frames);
}

void fields(auto& io, const LogTotals& it) {
    io.always("type", std::string("totals"));
    VKSI_KEYS(always, it.swapchains, it.frames, it.invalid_calls, it.events, it.answers);
}

void fields(auto& io, const EventResult& it) {
    VKSI_KEYS(always, it.event, it.frame, it.outcome, it.verdict);
    io.sparse("reason_code", it.doubt);
    VKSI_KEYS(always, it.detail);
    io.sparse("call", it.at_fault.call);
    io.sparse("result", it.at_fault.result);
    io.sparse("vuid", it.at_fault.vuid);
    VKSI_KEYS(sparse, it.ending, it.exit_status, it.output, it.limit);
    VKSI_KEYS(always, it.reproduce);
}

void fields(auto& io, const EventReport& it) {
    VKSI_KEYS(always, it.schema_version, it.tool);
    io.always("simulated", true);
    VKSI_KEYS(always, it.answers, it.status, it.control, it.events);
}

}  // namespace vksi
