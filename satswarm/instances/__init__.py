"""Find, unpack and download the files that a batch runs on."""
