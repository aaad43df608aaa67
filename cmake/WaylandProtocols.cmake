# Writes the headers and tables of the Wayland protocols that the test window uses into ${wayland_protocols_dir}.
pkg_check_modules(WaylandProtocols REQUIRED wayland-protocols>=1.12)
pkg_get_variable(extension_protocols wayland-protocols pkgdatadir)
pkg_get_variable(core_protocol wayland-client pkgdatadir)
find_program(WAYLAND_SCANNER wayland-scanner REQUIRED)

set(wayland_protocols_dir ${PROJECT_BINARY_DIR}/wayland-protocols)
file(MAKE_DIRECTORY ${wayland_protocols_dir})

function(scan_protocol kind protocol ending)
    cmake_path(GET protocol STEM name)
    execute_process(COMMAND ${WAYLAND_SCANNER} --include-core-only ${kind} INPUT_FILE ${protocol}
                    OUTPUT_VARIABLE code COMMAND_ERROR_IS_FATAL ANY)
    # This leaves a file alone that is up to date, so that configuring again rebuilds nothing.
    file(CONFIGURE OUTPUT ${wayland_protocols_dir}/${name}-${ending} CONTENT "@code@" @ONLY)
endfunction()

scan_protocol(private-code ${core_protocol}/wayland.xml code.inc)
foreach(protocol stable/xdg-shell/xdg-shell.xml unstable/idle-inhibit/idle-inhibit-unstable-v1.xml)
    scan_protocol(client-header ${extension_protocols}/${protocol} client.h)
    scan_protocol(private-code ${extension_protocols}/${protocol} code.inc)
endforeach()
