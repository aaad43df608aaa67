#pragma once

// The JSON keys of what is concluded from one report, or from two.

#include "report/conclusions/conclusions.hpp"
#include "report/json/report_fields.hpp"

namespace vksi {

void fields(auto& io, Is<TimingStats> auto& stats) {
    io.required("samples", stats.samples);
    io.required("median_us", stats.median_us);
    io.required("worst_us", stats.worst_us);
}

void fields(auto& io, Is<Verdict> auto& verdict) {
    io.required("scaling", verdict.scaling);
    io.always("text", verdict.text);
}

void fields(auto& io, Is<Upstream> auto& upstream) {
    io.required("note", upstream.note);
    io.required("source", upstream.source);
}

void fields(auto& io, Is<ReportedFinding> auto& finding) {
    io.required("rule", finding.rule);
    io.required("severity", finding.severity);
    io.sparse("doubt", finding.doubt);
    place_fields(io, finding);
    io.always("call", finding.call.name);
    io.sparse("call_code", finding.call.step);
    io.sparse("topic", finding.topic);
    io.always("origin", finding.origin);
    io.always("layers", finding.layers);
    io.always("intermittent", finding.intermittent);
    io.always("message", finding.message);
    io.sparse("explanation", finding.explanation);
    io.always("seen", finding.seen);
    io.always("expected", finding.expected);
    io.sparse("consequence", finding.consequence);
    io.sparse("stack", finding.stack);
    io.sparse("upstream", finding.upstream);
    io.always("spec", finding.spec);
    io.always("reproduce", finding.reproduce);
    io.sparse("known", finding.known);
}

void fields(auto& io, Is<Change> auto& change) {
    io.required("kind", change.kind);
    io.always("gpu", change.gpu);
    io.always("device", change.device);
    io.always("case", change.name);
    io.required("subject", change.subject);
    io.always("old", change.before);
    io.always("new", change.after);
    io.sparse("severity", change.severity);
    io.sparse("newly_examined", change.newly_examined);
    io.sparse("explanation", change.explanation);
    io.sparse("added", change.added);
    io.sparse("removed", change.removed);
    io.sparse("cause", change.cause);
    io.sparse("unchecked_cases", change.unchecked_cases);
}

void fields(auto& io, const DifferentSurfaces& kinds) {
    io.always("old", kinds.before);
    io.always("new", kinds.after);
}

void fields(auto& io, Is<DifferentGpus> auto& gpus) {
    io.always("old", gpus.before);
    io.always("new", gpus.after);
}

void fields(auto& io, Is<GateReason> auto& reason) {
    io.required("code", reason.code);
    io.always("text", reason.text);
}

void fields(auto& io, Is<Gate> auto& gate) {
    io.required("status", gate.status);
    io.always("reasons", gate.reasons);
    io.always("fail_on", gate.fail_on);
    io.always("baseline", gate.baseline);
    io.sparse("rules", gate.rules);
    io.sparse("only_in", gate.only_in);
    io.sparse("fail_on_fix", gate.fail_on_fix);
    io.sparse("accept", gate.accept);
    io.sparse("left_out", gate.left_out);
}

void fields(auto& io, Is<ScenarioCounts> auto& counts) {
    io.always("passed", counts.passed);
    io.always("failed", counts.failed);
    io.always("skipped", counts.skipped);
    io.always("crashed", counts.crashed);
    io.always("timed_out", counts.timed_out);
}

void fields(auto& io, Is<Summary> auto& summary) {
    io.always("devices", summary.devices);
    io.always("surfaces_probed", summary.surfaces_probed);
    io.always("attempts", summary.attempts);
    io.always("created", summary.created);
    io.always("rejected", summary.rejected);
    io.always("crashed", summary.crashed);
    io.always("timed_out", summary.timed_out);
    io.always("skipped", summary.skipped);
    io.always("errors", summary.errors);
    io.always("warnings", summary.warnings);
    io.sparse("lifecycle", summary.lifecycle);
}

void fields(auto& io, Is<DiffSide> auto& side) {
    io.always("source", side.source);
    io.always("partial", side.partial);
    io.always("gpus", side.gpus);
}

void fields(auto& io, Is<Diff> auto& diff) {
    io.required("schema_version", diff.schema_version);
    io.always("tool", diff.tool);
    io.always("old", diff.before);
    io.always("new", diff.after);
    io.sparse("different_gpus", diff.different_gpus);
    io.sparse("different_surfaces", diff.different_surfaces);
    io.always("changes", diff.changes);
}

void fields(auto& io, Is<Timings> auto& timings) { timed_fields(io, timings); }

void fields(auto& io, const ResultRow& row) {
    io.always("device", row.device);
    io.always("gpu", row.gpu);
    io.always("case", row.name);
    io.always("status", row.status);
    io.always("rule", row.rule);
    io.always("call", row.call);
    io.always("detail", row.detail);
}

void fields(auto& io, Is<Conclusions> auto& conclusions) {
    io.always("findings", conclusions.findings);
    io.sparse("baseline_changes", conclusions.baseline_changes);
    io.sparse("different_gpus", conclusions.different_gpus);
    io.sparse("gate", conclusions.gate);
    io.concluded("summary", conclusions.summary);
    io.concluded("results", conclusions.results);
}

}  // namespace vksi
