#include "render/words/overview/report_names.hpp"

#include <set>

#include "base/os/private_paths.hpp"
#include "base/os/system.hpp"

namespace vksi {
namespace {

using Texts = std::vector<std::string>;

Texts parts_of_path(const std::string& file) {
    Texts parts;
    for (const std::filesystem::path& part : to_path(file)) parts.push_back(from_path(part));
    return parts;
}

std::string path_of_parts(const Texts& parts) {
    std::filesystem::path path;
    for (const std::string& part : parts) path /= to_path(part);
    return from_path(path);
}

// Takes away the folders that all paths begin with, and the names that all end with.
Texts without_what_all_share(const Texts& files) {
    std::vector<Texts> paths = mapped(files, parts_of_path);
    if (paths.empty()) return {};
    const auto starts_alike = [&](const Texts& path) { return path.size() > 1 && path.front() == paths[0].front(); };
    const auto ends_alike = [&](const Texts& path) { return path.size() > 1 && path.back() == paths[0].back(); };
    while (std::ranges::all_of(paths, starts_alike)) {
        for (Texts& path : paths) path.erase(path.begin());
    }
    while (std::ranges::all_of(paths, ends_alike)) {
        for (Texts& path : paths) path.pop_back();
    }
    return mapped(paths, path_of_parts);
}

std::string without_usual_ending(const std::string& path) {
    const std::string ending = lower(from_path(to_path(path).extension()));
    if (!contains({".json", ".txt", ".html"}, ending)) return path;
    return path.substr(0, path.size() - ending.size());
}

}  // namespace

Texts distinct(const Texts& texts) {
    std::set<std::string_view> seen;
    Texts kept;
    for (const std::string& text : texts) {
        if (seen.insert(text).second) kept.push_back(text);
    }
    return kept;
}

std::string cut_short(Texts texts, size_t most) {
    if (texts.size() <= most) return join(texts);
    const size_t kept = std::max<size_t>(most / 3, 1);
    const size_t rest = texts.size() - kept;
    texts.resize(kept);
    return cat(join(texts), " and ", rest, " more");
}

ReportNames::ReportNames(const Overview& overview) {
    const Texts files = distinct(mapped(overview.reports, &OverviewReport::file));
    const Texts paths = without_what_all_share(mapped(files, below_personal_folders));
    const Texts stems = mapped(paths, without_usual_ending);
    std::map<std::string_view, size_t> uses;
    for (const std::string& stem : stems) ++uses[stem];
    std::map<std::string, size_t> given;
    for (size_t i = 0; i < files.size(); ++i) {
        const std::string& name = uses[stems[i]] == 1 ? stems[i] : paths[i];
        // Two users' folders may hold files of one name.
        const size_t number = ++given[name];
        names_[files[i]] = number == 1 ? name : cat(name, " (", number, ")");
    }
    if (names_.contains("-")) names_["-"] = "standard input";
}

std::string ReportNames::list(const Texts& files, size_t most) const {
    return cut_short(mapped(files, [&](const std::string& file) { return names_.at(file); }), most);
}

std::string ReportNames::describe(const Texts& files, size_t most) const {
    const std::set<std::string_view> these(files.begin(), files.end());
    Texts others;
    for (const auto& [file, name] : names_) {
        if (!these.contains(file)) others.push_back(name);
    }
    if (others.empty() && these.size() > 2) return cat("all ", files.size(), " reports");
    if (files.size() > most && others.size() <= most / 2) return "all but " + join_with_and(others);
    return list(files, most);
}

}  // namespace vksi
