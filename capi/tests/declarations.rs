//! Writes, from the Rust types, C that compiles only beside a header which agrees with them.

#[path = "../src/api/mod.rs"]
pub mod api;

use std::ffi::c_void;
use std::mem::offset_of;

use api::code::{CodeHandle, Sizes, Table};
use api::decoder::{DecoderHandle, Report};
use api::link::{Layout, MarkedRate, Settings};
use api::received::{Frame, Reception};
use api::receiver::{Counters, Packet, ReceiverHandle};
use api::status::Status;
use api::worst_case::{CORES, Priced};
use pac_fec::link::{Input, Link, MAX_PAYLOAD, Rate};
use pac_fec::{
    batch_storage_bytes, fano_storage_bytes, hybrid_storage_bytes, list_storage_bytes, llr,
};

trait CType {
    fn name() -> String;
}

macro_rules! names {
    ($($type:ty => $name:literal,)*) => {$(
        impl CType for $type {
            fn name() -> String {
                $name.into()
            }
        }
    )*};
}

names! {
    i8 => "int8_t", u8 => "uint8_t", i16 => "int16_t", u16 => "uint16_t", u32 => "uint32_t",
    usize => "size_t", f32 => "float", c_void => "void", Status => "int32_t",
    CodeHandle => "pacfec_code", DecoderHandle => "pacfec_decoder", Table => "pacfec_table",
    Sizes => "pacfec_sizes", Report => "pacfec_report", Frame => "pacfec_received",
    Reception => "pacfec_reception", u64 => "uint64_t", Priced => "pacfec_call",
    MarkedRate => "pacfec_rate", Settings => "pacfec_link", Layout => "pacfec_layout",
    ReceiverHandle => "pacfec_receiver", Packet => "pacfec_packet", Counters => "pacfec_counters",
}

/// In an expression an array is a pointer. Its structure's size and offsets settle its length.
impl<T: CType, const N: usize> CType for [T; N] {
    fn name() -> String {
        <*mut T>::name()
    }
}

impl<T: CType> CType for *const T {
    fn name() -> String {
        format!("{} const *", T::name())
    }
}

impl<T: CType> CType for *mut T {
    fn name() -> String {
        format!("{} *", T::name())
    }
}

trait Function {
    fn declare(self, name: &str);
}

macro_rules! arities {
    () => {};
    ($first:ident $($rest:ident)*) => {
        impl<R: CType, $first: CType, $($rest: CType),*> Function for unsafe extern "C" fn($first, $($rest),*) -> R {
            fn declare(self, name: &str) {
                let arguments = [$first::name(), $($rest::name()),*].join(", ");
                println!("{} {name}({arguments});", as_text(name, R::name()));
            }
        }
        arities!($($rest)*);
    };
}

arities!(A B C D E F G H I J);

/// Rust cannot tell `char` from a byte, so the two strings are named here.
fn as_text(name: &str, kind: String) -> String {
    match name {
        "pacfec_status_text" | "taps" => kind.replace(&std::ffi::c_char::name(), "char"),
        _ => kind,
    }
}

macro_rules! functions {
    ($($module:ident: $($name:ident($($argument:tt)*))+;)*) => {$($(
        (api::$module::$name as unsafe extern "C" fn($($argument),*) -> _).declare(stringify!($name));
    )+)*};
}

macro_rules! structures {
    ($($type:ident: $($field:ident)+;)*) => {$(
        require(format!("sizeof({}) == {}", $type::name(), size_of::<$type>()));
        // Fails to compile if a field is left out.
        let _ = |$type { $($field: _),+ }: $type| ();
        $(field(stringify!($field), offset_of!($type, $field), |own: $type| own.$field);)+
    )*};
}

fn field<S: CType, T: CType>(field: &str, offset: usize, _: fn(S) -> T) {
    let (structure, kind) = (S::name(), as_text(field, T::name()));
    require(format!("offsetof({structure}, {field}) == {offset}"));
    require(format!(
        "_Generic((({structure} *)0)->{field}, {kind}: 1, default: 0)"
    ));
}

fn require(condition: String) {
    println!("_Static_assert({condition}, \"the library differs\");");
}

/// A macro must give enough, and not much more.
fn require_size(call: &str, needed: usize) {
    require(format!("{needed} <= {call} && {call} <= {needed} + 128"));
}

/// A receiver's needs rise in steps, and a macro is a line above them.
fn require_receiver_sizes() {
    let handle = size_of::<ReceiverHandle>() + align_of::<ReceiverHandle>() - 8;
    for (name, input) in [("RECEIVER", Input::Floats), ("BIT_RECEIVER", Input::Bits)] {
        for n in [32, u8::MAX] {
            let storage = Rate::ALL
                .iter()
                .map(|&rate| Link::new(rate, n).storage_bytes(input));
            let needed = handle + storage.max().unwrap_or(0);
            let call = format!("PACFEC_{name}_BYTES({n})");
            require(format!("{needed} <= {call} && {call} <= {needed} + 512"));
        }
    }
}

fn main() {
    println!("#include \"pacfec.h\"");
    (api::pacfec_status_text as unsafe extern "C" fn(_) -> _).declare("pacfec_status_text");
    functions! {
        code: pacfec_code_init(_ _ _ _) pacfec_code_sizes(_ _) pacfec_encode(_ _ _ _ _)
            pacfec_encode_lsb_first(_ _ _ _ _) pacfec_corrected_bits(_ _ _ _ _ _);
        llr: pacfec_quantise(_ _ _ _) pacfec_auto_gain_i8(_ _ _ _ _) pacfec_auto_gain_i16(_ _ _ _ _)
            pacfec_auto_gain_f32(_ _ _ _ _) pacfec_auto_gain_u8(_ _ _ _ _ _) pacfec_auto_gain_u16(_ _ _ _ _ _)
            pacfec_combine_i8(_ _ _ _ _) pacfec_combine_i16(_ _ _ _ _) pacfec_combine_f32(_ _ _ _ _)
            pacfec_combine_u8(_ _ _ _ _ _) pacfec_combine_u16(_ _ _ _ _ _);
        decoder: pacfec_decoder_init(_ _ _) pacfec_fano_decode(_ _ _ _ _ _ _ _) pacfec_fano_resume(_ _ _ _ _ _)
            pacfec_list_decode(_ _ _ _ _ _ _ _) pacfec_hybrid_decode(_ _ _ _ _ _ _ _ _) pacfec_fano_work(_ _);
        batch: pacfec_batch_decode(_ _ _ _ _ _ _ _ _ _) pacfec_batch_decode_within(_ _ _ _ _ _ _ _ _ _);
        received: pacfec_fano_receive(_ _ _ _ _ _ _) pacfec_list_receive(_ _ _ _ _ _ _)
            pacfec_hybrid_receive(_ _ _ _ _ _ _ _) pacfec_evidence(_ _ _ _ _)
            pacfec_fano_receive_within(_ _ _ _ _ _ _) pacfec_hybrid_receive_within(_ _ _ _ _ _ _ _)
            pacfec_fano_begin(_ _ _ _) pacfec_fano_begin_within(_ _ _ _) pacfec_fano_poll(_ _ _ _ _ _ _);
        worst_case: pacfec_worst_case(_ _ _ _) pacfec_most_work(_ _ _ _);
        link: pacfec_link_send(_ _ _ _ _ _) pacfec_link_layout(_ _ _)
            pacfec_link_worst_case(_ _ _ _ _ _) pacfec_link_most_work(_ _ _ _ _ _);
        receiver: pacfec_link_init(_ _ _ _ _) pacfec_link_poll(_ _ _) pacfec_link_sync_matched(_ _)
            pacfec_link_counters(_ _) pacfec_link_receive_bits(_ _ _ _) pacfec_link_receive_i8(_ _ _ _)
            pacfec_link_receive_i16(_ _ _ _) pacfec_link_receive_f32(_ _ _ _) pacfec_link_push_bits(_ _ _)
            pacfec_link_push_i8(_ _ _) pacfec_link_push_i16(_ _ _) pacfec_link_push_f32(_ _ _);
    }
    structures! {
        Table: version n profile bias taps length_kind sent_bits crc_width crc_polynomial crc_initial
            systematic_bytes systematic;
        Sizes: n k payload_bits payload_bytes sent_bits sent_bytes;
        Report: visits metric verified;
        Frame: data bytes options min_evidence;
        Reception: report inverted;
        Priced: core kind options samples list_size frames;
        Settings: rate max_payload options work;
        Layout: air_bytes head_bytes sync_bytes sync_word;
        Packet: position inverted air_bits corrected_bits work payload_bytes payload;
        Counters: samples packets failed_headers failed_bodies too_long dropped skipped_samples unfinished;
    }
    for &core in pac_fec::Core::ALL {
        let number = CORES.iter().rposition(|&own| own == Some(core));
        let name = core.name().replace("-no-", "_without_").to_uppercase();
        require(format!(
            "PACFEC_CORE_{name} == {}",
            number.expect("C has every core")
        ));
    }
    let statuses = Status::ALL
        .iter()
        .map(|&(name, status)| (name, i64::from(status.0)));
    for (name, value) in statuses.chain([
        ("DEFAULT_BUDGET", pac_fec::Budget::DEFAULT.get().into()),
        ("MAX_LIST_SIZE", pac_fec::MAX_LIST_SIZE as i64),
        ("MAX_COPIES", pac_fec::AutoGain::MAX_COPIES as i64),
        ("MAX_PAYLOAD", MAX_PAYLOAD as i64),
        ("LLR_UNITS_PER_NAT", llr::UNITS_PER_NAT.into()),
        ("LLR_ERASED", llr::ERASED.into()),
        ("LLR_CERTAIN_ZERO", llr::CERTAIN_ZERO.into()),
        ("LLR_CERTAIN_ONE", llr::CERTAIN_ONE.into()),
    ]) {
        require(format!("PACFEC_{name} == {value}"));
    }

    // Memory is aligned to 8 bytes, and a handle may need more.
    let code = size_of::<CodeHandle>() + align_of::<CodeHandle>() - 8;
    let decoder = size_of::<DecoderHandle>() + align_of::<DecoderHandle>() - 8;
    require_size("PACFEC_CODE_BYTES", code);
    require_receiver_sizes();
    for n in (3..=10).map(|power| 1 << power) {
        require_size(
            &format!("PACFEC_FANO_BYTES({n})"),
            decoder + fano_storage_bytes(n),
        );
        require_size(
            &format!("PACFEC_BATCH_BYTES({n})"),
            decoder + batch_storage_bytes(n),
        );
        for l in [1, 2, 7, 8, 9, 32, 1000, pac_fec::MAX_LIST_SIZE] {
            let (list, hybrid) = (list_storage_bytes(n, l), hybrid_storage_bytes(n, l));
            require(format!("PACFEC_LIST_BYTES({n}, {l}) >= {}", decoder + list));
            require(format!(
                "PACFEC_HYBRID_BYTES({n}, {l}) >= {}",
                decoder + hybrid
            ));
        }
    }
}
