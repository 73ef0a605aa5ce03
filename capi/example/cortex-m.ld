/* The memory of QEMU's MPS2 boards, and of its micro:bit when given more RAM. The Cortex-M33 starts
 * in the secure part of its address space. */
MEMORY
{
  FLASH : ORIGIN = DEFINED(secure) ? 0x10000000 : 0x00000000, LENGTH = 256K
  RAM   : ORIGIN = DEFINED(secure) ? 0x38000000 : 0x20000000, LENGTH = 128K
}
ENTRY(_start)
SECTIONS
{
  .text : {
    KEEP(*(.vectors))
    *(.text .text.* .rodata .rodata.*)
    KEEP(*(.init))
    KEEP(*(.fini))
  } > FLASH
  .ARM.exidx : { *(.ARM.exidx*) } > FLASH
  .data : ALIGN(8) { data_start = .; *(.data .data.*) data_end = .; } > RAM AT > FLASH
  data_in_flash = LOADADDR(.data);
  .bss : ALIGN(8) { __bss_start__ = .; *(.bss .bss.* COMMON) __bss_end__ = .; } > RAM
  end = ALIGN(8);
  __end__ = end;
  stack_top = ORIGIN(RAM) + LENGTH(RAM);
}
