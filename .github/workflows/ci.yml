name: CI
on: [push, pull_request]
permissions:
  contents: read
jobs:
  linux:
    runs-on: ubuntu-latest
    timeout-minutes: 60
    container:
      # The tests expect the measured values of this release's drivers.
      image: debian:12
      # An init process reaps what the tests kill.
      options: --init
    steps:
      # The image has no certificates, without which micromamba cannot download.
      - run: apt-get update -qq && apt-get install -qq -y --no-install-recommends ca-certificates git bzip2
      - uses: actions/checkout@v5
      - uses: mamba-org/setup-micromamba@v3
      - run: .ci/run
      - uses: actions/upload-artifact@v6
        with:
          name: packages
          path: build/packages

  macos:
    runs-on: macos-latest
    timeout-minutes: 40
    steps:
      - uses: actions/checkout@v5
      - run: brew install molten-vk vulkan-headers vulkan-loader glfw cli11 nlohmann-json doctest
      - run: cmake -B build/macos -DVKSCALEINFO_TESTS=ON
      - run: cmake --build build/macos --parallel 3
      - run: ctest --test-dir build/macos --output-on-failure
      # Without --fail-on a finding does not fail the job, and status 3 says that there is no GPU to probe.
      - name: Probe
        run: |
          build/macos/bin/vkscaleinfo --all -o report.json -o report.html || status=$?
          if [ "${status:-0}" = 3 ]; then echo "::warning::nothing could be probed"; else exit "${status:-0}"; fi
      - uses: actions/upload-artifact@v6
        if: always()
        with:
          name: report-macos
          path: report.*

  windows:
    runs-on: windows-latest
    timeout-minutes: 40
    defaults:
      run:
        shell: bash
    steps:
      - uses: actions/checkout@v5
      # The default generator is Visual Studio's, and CMake fetches the libraries.
      - run: cmake -B build/msvc -DVKSCALEINFO_TESTS=ON
      - run: cmake --build build/msvc --config Release --parallel 4
      - run: ctest --test-dir build/msvc --build-config Release --output-on-failure
      - name: Probe
        run: |
          build/msvc/bin/vkscaleinfo.exe --all -o report.json -o report.html || status=$?
          if [ "${status:-0}" = 3 ]; then echo "::warning::nothing could be probed"; else exit "${status:-0}"; fi
      - uses: actions/upload-artifact@v6
        if: always()
        with:
          name: report-windows
          path: report.*

  release:
    if: startsWith(github.ref, 'refs/tags/')
    needs: [linux, macos, windows]
    runs-on: ubuntu-latest
    permissions:
      contents: write
    steps:
      - uses: actions/download-artifact@v7
        with:
          name: packages
          path: packages
      - run: gh release create "$GITHUB_REF_NAME" packages/* --repo "$GITHUB_REPOSITORY" --verify-tag --generate-notes
        env:
          GH_TOKEN: ${{ github.token }}
