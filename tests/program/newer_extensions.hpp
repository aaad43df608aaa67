#pragma once

// Uses of extensions that lavapipe lacks, and for which the fault layer stands in. Each makes a device of its own.

// A second thread waits for every present, as DXVK's does, through 100 resizes and switches of mode.
void wait_for_presents(int version);

// Sets HDR metadata once, and then presents through three resizes.
void keep_hdr_metadata();

// Gives a swapchain's usage in 64 bits, and asks for the status of binding an image to it.
void use_newer_structs();

// Prints the device's extensions, one on each line.
void list_extensions();
