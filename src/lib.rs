//! PAC codes for short packets.
#![no_std]
