// A target needs a source. This one's job is to have its headers precompiled for the others.
