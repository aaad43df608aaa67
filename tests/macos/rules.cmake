# zig makes no bundles, and has an archiver of its own.
set(CMAKE_SHARED_MODULE_CREATE_CXX_FLAGS -shared)
set(CMAKE_CXX_ARCHIVE_CREATE "${conda}/tools/bin/zig ar qcs <TARGET> <OBJECTS>")
set(CMAKE_CXX_ARCHIVE_FINISH "")
