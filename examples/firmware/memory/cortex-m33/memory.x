/* The MPS2 board with the AN505 image, which starts in the secure state. */
MEMORY
{
  FLASH : ORIGIN = 0x10000000, LENGTH = 256K
  RAM   : ORIGIN = 0x38000000, LENGTH = 16K
}
