#pragma once

// The JSON keys of an overview, which is only ever written.

#include "report/conclusions/overview.hpp"
#include "report/json/conclusion_fields.hpp"

namespace vksi {

void fields(auto& io, const OverviewReport& report) {
    io.always("file", report.file);
    io.always("source", report.source);
    io.always("partial", report.partial);
    io.sparse("gate", report.gate);
}

void fields(auto& io, const UnreadableFile& unreadable) {
    io.always("file", unreadable.file);
    io.always("error", unreadable.error);
}

void fields(auto& io, const AnsweringGpu& gpu) {
    io.always("file", gpu.file);
    io.always("device", gpu.device);
    io.always("name", gpu.name);
    io.always("driver", gpu.driver);
}

void fields(auto& io, const SurfaceOffer& offer) {
    io.always("surfaces", offer.surfaces);
    io.always("methods", offer.scaling.methods);
    io.always("gravity_x", offer.scaling.gravity_x);
    io.always("gravity_y", offer.scaling.gravity_y);
}

void fields(auto& io, const FoundFault& fault) {
    io.always("rule", fault.rule);
    io.always("case", fault.name);
}

void fields(auto& io, const OverviewAnswer& answer) {
    io.always("gpus", answer.gpus);
    io.always("source", answer.source);
    io.always("scaling", answer.scaling);
    io.always("offered", answer.offered);
    io.always("unanswered", answer.unanswered);
    io.always("result", answer.result);
    io.always("findings", answer.findings);
}

void fields(auto& io, const Occurrence& occurrence) {
    io.always("file", occurrence.file);
    io.always("origin", occurrence.origin);
    io.always("reproduce", occurrence.reproduce);
}

void fields(auto& io, const OverviewCause& cause) {
    const ReportedFinding& finding = cause.finding;
    io.always("rule", finding.rule);
    io.always("severity", finding.severity);
    io.always("headline", cause.headline);
    io.always("layers", finding.layers);
    io.always("intermittent", finding.intermittent);
    io.always("known", finding.known);
    io.sparse("upstream", finding.upstream);
    io.always("reports", cause.reports);
}

void fields(auto& io, const OverviewNote& note) {
    io.always("text", note.text);
    io.always("files", note.files);
}

void fields(auto& io, const CommonScaling& scaling) {
    io.always("gpus", scaling.gpus);
    io.always("of", scaling.of);
    io.always("unknown", scaling.unknown);
    io.always("in_part", scaling.in_part);
    io.always("methods", scaling.methods);
    io.always("gravity_x", scaling.gravity_x);
    io.always("gravity_y", scaling.gravity_y);
    io.sparse("min_extent", scaling.min_extent);
    io.sparse("max_extent", scaling.max_extent);
    io.sparse("min_extent_is_window", scaling.min_extent_is_window);
    io.sparse("max_extent_is_window", scaling.max_extent_is_window);
}

void fields(auto& io, const CommonOffer& common) {
    io.always("unknown", common.unknown);
    io.always("present_modes", common.present_modes);
    io.always("formats", common.formats);
    io.always("composite_alpha", common.composite_alpha);
    io.always("min_image_count", common.min_image_count);
    io.always("max_image_count", common.max_image_count);
    io.always("scaling", common.scaling);
    io.always("known_failures", common.known_failures);
}

void fields(auto& io, const Overview& overview) {
    io.always("schema_version", overview.schema_version);
    io.always("tool", overview.tool);
    io.always("reports", overview.reports);
    io.always("unreadable", overview.unreadable);
    io.always("passed_over", overview.passed_over);
    io.always("notes", overview.notes);
    io.always("common", overview.common);
    io.always("answers", overview.answers);
    io.always("causes", overview.causes);
    io.always("regressions", overview.regressions);
    io.sparse("gate", overview.gate);
}

}  // namespace vksi
