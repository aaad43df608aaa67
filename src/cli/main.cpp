#include <cstdlib>
#include <new>

#include "base/os/files.hpp"
#include "cli/commands/diff.hpp"
#include "cli/commands/probe.hpp"
#include "cli/commands/replay.hpp"
#include "cli/commands/show.hpp"
#include "cli/console.hpp"
#include "cli/outputs.hpp"
#include "phrases/early_end.hpp"
#include "program/replay_program.hpp"
#include "program/watched_run.hpp"
#include "supervisor/worker.hpp"

namespace vksi {
namespace {

// The tool starts copies of itself for work that may crash. Such a copy does not return from here.
void become_helper_if_asked(const std::vector<std::string>& words) {
    if (words.size() != 2) return;
    if (words[0] == worker_argument) run_worker(words[1]);
    if (words[0] == launcher_argument) run_launcher(words[1]);
}

// Unwinding from a JSON document that filled the memory needs more of it, and would abort.
[[noreturn]] void exit_out_of_memory() {
    write_to(Stream::error, "vkscaleinfo: out of memory; an input is too large for this machine or its limits\n");
    std::_Exit(exit_user_error);
}

[[noreturn]] void replay_and_exit(const Options& options) {
    const ProgramEnd end = run_replay(options);
    if (interrupted() && options.program.each_event_alone) exit_as_interrupted();
    exit_as(end);
}

ExitStatus run_command(const Options& options) {
    if (!options.reply.empty()) {
        write_file("-", options.reply);
        return exit_success;
    }
    if (options.list) return list_cases(options);
    check_outputs(options);
    // A probe keeps what it has measured instead.
    if (options.command != Command::probe) std::set_new_handler(exit_out_of_memory);
    switch (options.command) {
        case Command::show: return run_show(options);
        case Command::diff: return run_diff(options);
        case Command::replay: replay_and_exit(options);
        case Command::probe: break;
    }
    return run_probe(options);
}

}  // namespace
}  // namespace vksi

int main(int argc, char** argv) {
    using namespace vksi;
    try {
        const std::vector<std::string> words = start_program(argc, argv);
        become_helper_if_asked(words);
        const ExitStatus status = run_command(parse_options(words));
        if (interrupted()) exit_as_interrupted();
        return status;
    } catch (const NotStarted& error) {
        tell(error.what());
        return error.not_found ? exit_program_not_found : exit_program_not_run;
    } catch (const UserError& error) {
        tell(error.what());
        return exit_user_error;
    } catch (const std::exception& error) {
        tell(explain_exception(error).what());
        return exit_no_verdict;
    }
}
