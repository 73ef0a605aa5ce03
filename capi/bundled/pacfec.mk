# Include this after CC and CFLAGS are set. It adds the header to CPPFLAGS and the library that suits
# them to LDLIBS. A Makefile that uses neither can use PACFEC_CPPFLAGS and PACFEC_LIBRARY.
PACFEC_DIR := $(patsubst %/,%,$(dir $(lastword $(MAKEFILE_LIST))))
PACFEC_CPPFLAGS := -I$(PACFEC_DIR)/src

ifndef PACFEC_TARGET
pacfec_flags := $(subst $() -target , --target=,$() $(strip $(CFLAGS) $(CPPFLAGS) $(TARGET_ARCH)))
pacfec_flags := $(filter-out -mllvm,$(filter -m% --target=% @%,$(pacfec_flags)))
pacfec_probed := $(shell $(CC) $(pacfec_flags) $(PACFEC_CPPFLAGS) -E $(PACFEC_DIR)/cmake/probe.c)
PACFEC_TARGET := $(or $(patsubst "PACFEC_FOR_%";,%,$(filter "PACFEC_FOR_%,$(pacfec_probed))),unknown)
PACFEC_CPPFLAGS += -DPACFEC_CHECK_TARGET -DPACFEC_FOR_$(PACFEC_TARGET)=1
endif

PACFEC_LIBRARY := $(wildcard $(PACFEC_DIR)/lib/$(PACFEC_TARGET)/libpacfec.a)
ifeq ($(PACFEC_LIBRARY),)
$(error pacfec's bundle has no library for '$(CC) $(pacfec_flags)', which is $(PACFEC_TARGET). It has \
    $(notdir $(wildcard $(PACFEC_DIR)/lib/*)). Put -mcpu and -mfloat-abi, or -march and -mabi, in CFLAGS \
    before this file is included; or set PACFEC_TARGET to one that your core can run)
endif

override CPPFLAGS += $(PACFEC_CPPFLAGS)
override LDLIBS += $(PACFEC_LIBRARY)
