//! Packets of 1 to 255 bytes in a raw stream.
