/* QEMU's virt board. Its loader fills .data and clears .bss. */
ENTRY(_start)
SECTIONS
{
  . = 0x40200000;
  .text   : { *(.text .text.*) }
  .rodata : { *(.rodata .rodata.*) }
  /* On a page of its own: QEMU is slow to write to pages that hold code. */
  .data   : ALIGN(4K) { *(.data .data.*) }
  .bss    : { *(.bss .bss.*) }
  __sheap = ALIGN(4K);
  _stack_start = __sheap + 128K;
}
