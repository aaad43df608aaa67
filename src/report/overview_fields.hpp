#pragma once

// The JSON keys of an overview, which is only ever written.

#include "report/json_fields.hpp"
#include "report/overview.hpp"

namespace vksi {

void fields(auto& io, const OverviewReport& it) {
    VKSI_KEYS(always, it.file, it.source, it.partial);
    VKSI_KEYS(sparse, it.gate);
}

void fields(auto& io, const UnreadableFile& it) { VKSI_KEYS(always, it.file, it.error); }

void fields(auto& io, const AnsweringGpu& it) { VKSI_KEYS(always, it.file, it.device, it.name, it.driver); }

void fields(auto& io, const SurfaceOffer& it) {
    VKSI_KEYS(always, it.surfaces);
    io.always("methods", it.scaling.methods);
    io.always("gravity_x", it.scaling.gravity_x);
    io.always("gravity_y", it.scaling.gravity_y);
}

void fields(auto& io, const FoundFault& it) {
    VKSI_KEYS(always, it.rule);
    io.always("case", it.name);
}

void fields(auto& io, const OverviewAnswer& it) {
    VKSI_KEYS(always, it.gpus, it.source, it.scaling, it.offered, it.unanswered, it.result, it.findings);
}

void fields(auto& io, const Occurrence& it) { VKSI_KEYS(always, it.file, it.origin, it.reproduce); }

void fields(auto& io, const OverviewCause& cause) {
    const Finding& it = cause.finding;
    VKSI_KEYS(always, it.rule, it.severity);
    VKSI_KEYS(always, cause.headline);
    VKSI_KEYS(always, it.layers, it.intermittent, it.known);
    VKSI_KEYS(sparse, it.upstream);
    VKSI_KEYS(always, cause.reports);
}

void fields(auto& io, const OverviewNote& it) { VKSI_KEYS(always, it.text, it.files); }

void fields(auto& io, const Overview& it) {
    VKSI_KEYS(always, it.schema_version, it.tool, it.reports, it.unreadable, it.passed_over, it.notes, it.answers,
              it.causes, it.regressions);
    VKSI_KEYS(sparse, it.gate);
}

}  // namespace vksi
