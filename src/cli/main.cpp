#include <cstdlib>
#include <exception>
#include <new>

#include "base/process.hpp"
#include "base/system.hpp"
#include "cli/commands.hpp"
#include "cli/console.hpp"

int main(int argc, char** argv) {
    using namespace vksi;
    try {
        const std::vector<std::string> arguments = start_program(argc, argv);
        if (arguments.size() == 2 && arguments[0] == worker_argument) run_worker(arguments[1]);
        // Unwinding from a JSON document that filled the memory needs more of it, and would abort.
        std::set_new_handler([] {
            write_to(Stream::error,
                     "vkscaleinfo: out of memory; an input is too large for this machine or its limits\n");
            std::_Exit(user_error);
        });
        const ExitStatus status = run_command(parse_options(arguments));
        if (interrupted()) exit_as_interrupted();
        return status;
    } catch (const std::exception& error) {
        tell(error.what());
        return user_error;
    }
}
