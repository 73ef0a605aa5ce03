//! Runs `pacfec` as a user does.

mod bad_input;
mod built_in_codes;
mod code_files;
mod deadline;
mod design;
mod design_runs;
mod firmware_table;
mod inspect;
mod layers;
mod link;
mod misreads;
mod packet_losses;
mod packets;
mod parsers;
mod radio;
mod readme;
mod real_radios;
mod released;
mod saved_files;
mod shards;
mod simulation;
mod streams;
mod support;
mod vectors;
mod work;
