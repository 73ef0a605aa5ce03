//! The one difference between targets that the algorithms see, and the inlining that goes with it.
//!
//! A large core wants one body with its state in registers, and only inlined code gets the CPU
//! features that were found at run time. A small core wants each piece of code once, and its stack
//! frame gone before the next runs. So a function that matters has one of three marks:
//!
//! | mark | on a large core | on a small one |
//! |---|---|---|
//! | `#[inline(always)]`, or `#[apply(inlined)]` for a whole `impl` | inlined | inlined |
//! | `#[apply(stage)]` | inlined | a call |
//! | `#[inline(never)]` | a call | a call |
//!
//! Code that is generic over a back end makes a call with `lanes::apart!`, which keeps its features.

#[cfg(target_pointer_width = "16")]
compile_error!("pac-fec needs a 32-bit or 64-bit target: its sizes do not fit a 16-bit usize");

/// A core with no vector unit, where flash and stack are scarce. It goes word by word and keeps no
/// unrolled loops or large tables, with the same results. The `small-core` feature makes any target one.
pub(crate) const SMALL_CORE: bool = cfg!(small_core);

/// Inlines every function of an `impl` block that has no other mark.
macro_rules! inlined {
    (@items) => {};
    (@items $(#[doc = $doc:literal])* #[apply(stage)] $item:item $($rest:tt)*) => {
        $crate::target::stage!($(#[doc = $doc])* $item);
        inlined!(@items $($rest)*);
    };
    (@items $(#[doc = $doc:literal])* #[inline(never)] $item:item $($rest:tt)*) => {
        $(#[doc = $doc])* #[inline(never)] $item
        inlined!(@items $($rest)*);
    };
    (@items type $name:ident = $type:ty; $($rest:tt)*) => {
        type $name = $type;
        inlined!(@items $($rest)*);
    };
    (@items $(#[doc = $doc:literal])* $vis:vis const $name:ident: $type:ty = $value:expr; $($rest:tt)*) => {
        $(#[doc = $doc])* $vis const $name: $type = $value;
        inlined!(@items $($rest)*);
    };
    (@items $item:item $($rest:tt)*) => {
        #[inline(always)] $item
        inlined!(@items $($rest)*);
    };
    (@header [$($header:tt)*] { $($items:tt)* }) => {
        $($header)* { inlined!(@items $($items)*); }
    };
    (@header [$($header:tt)*] $next:tt $($rest:tt)*) => {
        inlined!(@header [$($header)* $next] $($rest)*);
    };
    ($(#[doc = $doc:literal])* impl $($rest:tt)*) => {
        inlined!(@header [impl] $($rest)*);
    };
}

macro_rules! stage {
    ($item:item) => {
        #[cfg_attr(small_core, inline(never))]
        #[cfg_attr(not(small_core), inline(always))]
        $item
    };
}

pub(crate) use macro_rules_attribute::apply;
pub(crate) use {inlined, stage};
