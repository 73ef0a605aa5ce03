//! Writes, from the Rust types, C that compiles only beside a header which agrees with them.

#[path = "../src/api/mod.rs"]
pub mod api;

use std::ffi::c_void;
use std::mem::offset_of;

use api::code::{CodeHandle, Sizes, Table};
use api::decoder::{DecoderHandle, Report};
use api::received::{Frame, Reception};
use api::status::Status;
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
    Reception => "pacfec_reception",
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

fn main() {
    println!("#include \"pacfec.h\"");
    functions! {
        status: pacfec_status_text(_);
        code: pacfec_code_init(_ _ _ _) pacfec_code_sizes(_ _) pacfec_encode(_ _ _ _ _)
            pacfec_corrected_bits(_ _ _ _ _ _);
        llr: pacfec_quantise(_ _ _ _) pacfec_auto_gain_i8(_ _ _ _ _) pacfec_auto_gain_i16(_ _ _ _ _)
            pacfec_auto_gain_f32(_ _ _ _ _) pacfec_auto_gain_u8(_ _ _ _ _ _) pacfec_auto_gain_u16(_ _ _ _ _ _);
        decoder: pacfec_decoder_init(_ _ _) pacfec_fano_decode(_ _ _ _ _ _ _ _) pacfec_fano_resume(_ _ _ _ _ _)
            pacfec_list_decode(_ _ _ _ _ _ _ _) pacfec_hybrid_decode(_ _ _ _ _ _ _ _ _);
        batch: pacfec_batch_decode(_ _ _ _ _ _ _ _ _ _);
        received: pacfec_fano_receive(_ _ _ _ _ _ _) pacfec_list_receive(_ _ _ _ _ _ _)
            pacfec_hybrid_receive(_ _ _ _ _ _ _ _) pacfec_evidence(_ _ _ _ _);
    }
    structures! {
        Table: version n profile bias taps length_kind sent_bits crc_width crc_polynomial crc_initial
            systematic_bytes systematic;
        Sizes: n k payload_bits payload_bytes sent_bits sent_bytes;
        Report: visits metric verified;
        Frame: data bytes options min_evidence;
        Reception: report inverted;
    }
    let statuses = Status::ALL
        .iter()
        .map(|&(name, status)| (name, i64::from(status.0)));
    for (name, value) in statuses.chain([
        ("DEFAULT_BUDGET", pac_fec::Budget::DEFAULT.get().into()),
        ("MAX_LIST_SIZE", pac_fec::MAX_LIST_SIZE as i64),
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
