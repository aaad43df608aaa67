#include "cli/commands.hpp"

#include "analysis/rules.hpp"
#include "diagnose/layer_switches.hpp"
#include "import/import.hpp"

namespace vksi {
namespace {

Report parse_report(const std::string& file, std::string bytes) {
    const bool guessed = needs_code_page(bytes);
    Report report;
    about_file(file, [&] { report = import_report(std::move(bytes)); });
    if (guessed) tell(cat(file, " is not Unicode and was read as Windows-1252; if names look wrong, save it as UTF-8"));
    conclude_report(report);
    return report;
}

}  // namespace

void about_file(const std::string& file, const std::function<void()>& action) {
    try {
        action();
    } catch (UserError& error) {
        // In place, so that it keeps its type.
        error = UserError(cat(file == "-" ? "standard input" : file, ": ", error.what()));
        throw;
    }
}

void conclude_report(Report& report) {
    judge(report);
    add_verdicts(report);
    // Read only if a variable in the report is none of the loader's.
    std::optional<LayerSwitches> switches;
    add_advice(report, {.is_layer_switch = [&](const std::string& it) {
                   return (switches ? *switches : switches.emplace()).is_switch(it);
               }});
}

Report read_report(const std::string& file) { return parse_report(file, read_file(file, starts_as_json)); }

void refuse_to_replace(const Options& options, const std::string& file, bool may_be_updated) {
    for (const Output& output : options.outputs) {
        if (replaces(output.file, file) && !(may_be_updated && output.format == Format::json))
            throw UserError(cat("will not write ", output.file,
                                ": it is also an input, which would be lost; give the output another name"));
    }
}

Report load(const Options& options, const std::string& file, bool may_be_updated) {
    std::string bytes = read_file(file, starts_as_json);
    refuse_to_replace(options, file, may_be_updated && starts_as_json(bytes));
    return parse_report(file, std::move(bytes));
}

void check_outputs(const Options& options) {
    if (options.picture_dir) {
        make_folder(*options.picture_dir);
        check_writable(*options.picture_dir + "/picture.png");
    }
    for (const Output& output : options.outputs) check_writable(output.file);
}

Style style_for(const Options& options, const Output& output) {
    const bool to_terminal = output.file == "-" && enable_escapes(Stream::output);
    const bool automatic = options.colour == Colour::auto_ && to_terminal && get_env("NO_COLOR").empty();
    return {.colour = automatic || (options.colour == Colour::always && output.file == "-"),
            .symbols = to_terminal && terminal_takes_utf8(),
            .details = options.details,
            .width = (output.file == "-" ? terminal_width(Stream::output) : std::nullopt).value_or(Style{}.width)};
}

bool try_writing(const std::function<void()>& write) {
    try {
        write();
        return true;
    } catch (const UserError& error) {
        tell(error.what());
        return false;
    }
}

}  // namespace vksi
