#include <set>

#include "base/system.hpp"
#include "render/overview.hpp"

namespace vksi {
namespace {

using Texts = std::vector<std::string>;

// In the order in which they first appear.
Texts distinct(const Texts& texts) {
    std::set<std::string_view> seen;
    Texts kept;
    for (const std::string& it : texts) {
        if (seen.insert(it).second) kept.push_back(it);
    }
    return kept;
}

std::string cut_short(Texts texts, size_t most) {
    if (texts.size() <= most) return join(texts);
    const size_t kept = std::max<size_t>(most / 3, 1), rest = texts.size() - kept;
    texts.resize(kept);
    return cat(join(texts), " and ", rest, " more");
}

// Takes away the folders that all paths begin with, and the names that all end with.
Texts without_what_all_share(const Texts& files) {
    auto paths = mapped(files, [](const std::string& it) {
        const std::filesystem::path path = to_path(it);
        return mapped(std::vector(path.begin(), path.end()), from_path);
    });
    const auto all_share = [&](const auto& part_of) {
        return !paths.empty() && std::ranges::all_of(paths, [&](const Texts& it) {
            return it.size() > 1 && part_of(it) == part_of(paths.front());
        });
    };
    while (all_share([](const Texts& it) { return it.front(); })) {
        for (Texts& it : paths) it.erase(it.begin());
    }
    while (all_share([](const Texts& it) { return it.back(); })) {
        for (Texts& it : paths) it.pop_back();
    }
    return mapped(paths, [](const Texts& parts) {
        std::filesystem::path path;
        for (const std::string& part : parts) path /= to_path(part);
        return from_path(path);
    });
}

std::string describe_methods(const ScalingSupport& offer) {
    if (offer.methods.bits == 0) return "none";
    const bool has_gravity = offer.gravity_x.bits != 0 && offer.gravity_y.bits != 0;
    return cat(offer.methods == Flags<Scaling>::all() ? "all" : to_text(offer.methods),
               has_every_gravity(offer) ? ""
               : has_gravity            ? cat(" (gravity ", offer.gravity_x, " by ", offer.gravity_y, ")")
                                        : " (no gravity)");
}

// The surfaces on which every row has its one answer, if there are such. The column's header can then name them.
std::vector<SurfaceKind> surfaces_of_all(const std::vector<OverviewAnswer>& answers) {
    const bool alike = !answers.empty() && std::ranges::all_of(answers, [&](const OverviewAnswer& it) {
        return it.offered.size() == 1 && it.offered.front().surfaces == answers.front().offered.front().surfaces;
    });
    return alike ? answers.front().offered.front().surfaces : std::vector<SurfaceKind>{};
}

std::string describe_offer(const OverviewAnswer& answer, bool with_surfaces) {
    Texts parts;
    // The verdict keeps the surfaces that fail apart, although they offer the same.
    for (const auto& alike : group_equal(answer.offered, [](const SurfaceOffer& it) {
             return std::tuple(it.scaling.methods.bits, it.scaling.gravity_x.bits, it.scaling.gravity_y.bits);
         })) {
        std::vector<SurfaceKind> kinds;
        for (const SurfaceOffer& it : alike) append(kinds, it.surfaces);
        std::ranges::sort(kinds);
        parts.push_back(cat(describe_methods(alike.front().scaling), with_surfaces ? " on " + join(kinds) : ""));
    }
    if (!answer.unanswered.empty()) parts.push_back("unknown on " + describe_cases(answer.unanswered));
    return !parts.empty() ? join(parts, "; ") : answer.scaling == ScalingVerdict::not_offered ? "none" : "unknown";
}

// "llvmpipe (LLVM 15.0.6, 256 bits)" is "llvmpipe". The driver has a column of its own.
std::string brief_name(const std::string& gpu) { return gpu.ends_with(')') ? gpu.substr(0, gpu.rfind(" (")) : gpu; }

// They tell no row from another.
std::vector<size_t> causes_of_every_row(const std::vector<AnswerView>& answers) {
    if (answers.size() < 2) return {};
    return filtered(mapped(answers.front().other_faults, [](const auto& it) { return it.first; }), [&](size_t cause) {
        return std::ranges::all_of(answers, [&](const AnswerView& it) { return it.other_faults.contains(cause); });
    });
}

Table tabulate_answers(const ManyReports& many, const ReportNames& names, bool complete) {
    const std::vector<OverviewAnswer>& answers = many.overview.answers;
    const std::vector<SurfaceKind> surfaces = surfaces_of_all(answers);
    const std::vector<size_t> shared = complete ? std::vector<size_t>{} : causes_of_every_row(many.answers);
    Table table{{"reports", "GPU", "driver", surfaces.empty() ? "scaling" : "scaling on " + join(surfaces), "result"},
                {}};
    for (size_t i = 0; i < answers.size(); ++i) {
        const OverviewAnswer& answer = answers[i];
        Texts gpus, drivers, result = describe_result(many.answers[i], shared);
        for (const AnsweringGpu& it : answer.gpus) {
            gpus.push_back(!it.device ? "no GPU" : complete ? it.name : brief_name(it.name));
            drivers.push_back(it.driver.empty() ? "unknown" : it.driver);
        }
        if (!shared.empty()) result.push_back(counted(shared.size(), "shared fault"));
        const std::string label = cat(names.list(files_of(answer), complete ? SIZE_MAX : 4),
                                      answer.source == Source::probe ? "" : cat(" (", answer.source, ")"));
        const size_t most = complete ? SIZE_MAX : 2;
        table.blocks.push_back({label,
                                {{{{cut_short(distinct(gpus), most)},
                                   {cut_short(distinct(drivers), most)},
                                   {describe_offer(answer, surfaces.empty())},
                                   {join(result, "; "), many.answers[i].tone}}}}});
    }
    return table;
}

}  // namespace

ReportNames::ReportNames(const Overview& overview) {
    const Texts files = distinct(mapped(overview.reports, &OverviewReport::file));
    const Texts paths = without_what_all_share(files);
    const Texts stems = mapped(paths, [](const std::string& it) {
        const std::string ending = lower(from_path(to_path(it).extension()));
        return contains({".json", ".txt", ".html"}, ending) ? it.substr(0, it.size() - ending.size()) : it;
    });
    std::map<std::string_view, size_t> uses;
    for (const std::string& stem : stems) ++uses[stem];
    for (size_t i = 0; i < files.size(); ++i)
        names_[files[i]] = files[i] == "-" ? "standard input" : uses[stems[i]] == 1 ? stems[i] : paths[i];
}

std::string ReportNames::list(const Texts& files, size_t most) const {
    return cut_short(mapped(files, [&](const std::string& it) { return names_.at(it); }), most);
}

std::string ReportNames::describe(const Texts& files, size_t most) const {
    const std::set<std::string_view> these(files.begin(), files.end());
    Texts others;
    for (const auto& [file, name] : names_) {
        if (!these.contains(file)) others.push_back(name);
    }
    if (others.empty() && these.size() > 2) return cat("all ", files.size(), " reports");
    return files.size() > most && others.size() <= most / 2 ? "all but " + join_with_and(others) : list(files, most);
}

Texts describe_result(const AnswerView& answer, const std::vector<size_t>& left_out) {
    Texts phrases = answer.counts, faults;
    for (const auto& [cause, name] : answer.other_faults) {
        if (!contains(left_out, cause)) add_once(faults, name);
    }
    if (!faults.empty()) phrases.push_back(join(faults));
    return phrases;
}

Texts files_of(const OverviewAnswer& answer) { return distinct(mapped(answer.gpus, &AnsweringGpu::file)); }

OverviewView view(const ManyReports& many, bool complete) {
    const Overview& overview = many.overview;
    const ReportNames names(overview);
    const size_t most = complete ? SIZE_MAX : 9;
    const size_t unreadable = overview.unreadable.size();
    OverviewView all{{cat(counted(overview.reports.size(), "report"), ", ", counted(overview.answers.size(), "answer"),
                          unreadable == 0 ? "" : cat("; ", counted(unreadable, "file"), " could not be read"))}};
    for (const OverviewNote& it : overview.notes) {
        const std::string text = cat(it.text, " (", names.describe(it.files, complete ? SIZE_MAX : 3), ")");
        (it.limits_the_data ? all.banners : all.notes)
            .push_back({text, it.limits_the_data ? Tone::warning : Tone::plain});
    }
    all.answers = tabulate_answers(many, names, complete);
    all.first_gpus = mapped(overview.answers, [&](const OverviewAnswer& answer) {
        const AnsweringGpu& first = answer.gpus.front();
        return cat(names.list({first.file}, 1), first.device ? cat(", GPU ", *first.device) : ": no GPU",
                   answer.gpus.size() > 1 ? " (the first of its row)" : "");
    });
    for (size_t i = 0; i < overview.causes.size(); ++i) {
        const OverviewCause& data = overview.causes[i];
        Cause& cause = all.causes.emplace_back(many.causes[i]);
        cause.first = &data.finding;
        const std::string origin = origin_label(data.finding);
        cause.tag = cat(data.finding.rule, origin.empty() ? "" : ", ", origin, ", on ",
                        names.describe(mapped(data.reports, &Occurrence::file), most));
        if (!complete) cause.example.clear();
        if (!complete) cause.paragraphs.clear();
        // The example, the origin and the command are those of one report, and another may differ in them.
        if (complete && data.reports.size() > 1)
            cause.example =
                cat("The example is from ", names.list({data.reports.front().file}, 1), ". ", cause.example);
    }
    for (const OverviewNote& it : overview.regressions)
        all.problems.push_back({cat("Regression on ", names.describe(it.files, most), ": ", it.text), Tone::bad});
    for (const UnreadableFile& it : overview.unreadable) all.problems.push_back({"Left out: " + it.error, Tone::bad});
    if (!overview.passed_over.empty()) {
        all.problems.push_back(
            {"Passed over, as neither reports nor dumps: " + cut_short(overview.passed_over, complete ? SIZE_MAX : 2),
             Tone::quiet});
    }
    if (overview.gate) all.gate = describe_gate(*overview.gate);
    return all;
}

}  // namespace vksi
