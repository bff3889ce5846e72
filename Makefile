BUILD ?= build
CFLAGS ?= -O2 -g
PACKAGES := netcdf yaml-0.1 lapacke

LW_CPPFLAGS := -Iinclude -Isrc -D_XOPEN_SOURCE=700 $(shell pkg-config --cflags $(PACKAGES))
LW_CFLAGS := -std=c11 -fopenmp -fPIC -Wall -Wextra -Wshadow -fno-math-errno
LW_LIBS := $(shell pkg-config --libs $(PACKAGES)) -lm
ifdef SANITIZE
LW_CFLAGS += -fsanitize=address,undefined -fno-sanitize-recover=all
endif
COMPILE = $(CC) $(LW_CPPFLAGS) $(CPPFLAGS) $(LW_CFLAGS) $(CFLAGS) -MMD -MP
LINK = $(CC) $(LW_CFLAGS) $(CFLAGS) $(LDFLAGS)

CLI_SOURCES := $(wildcard src/cli/*.c)
LIB_SOURCES := $(filter-out $(CLI_SOURCES),$(wildcard src/*/*.c))
LIB_OBJECTS := $(LIB_SOURCES:%.c=$(BUILD)/%.o)
UNIT_TESTS := $(patsubst %.c,$(BUILD)/%,$(wildcard tests/unit/test_*.c))

all: $(BUILD)/leeward $(BUILD)/libleeward.a

-include src/physics/kernels/kernels.mk

$(BUILD)/%.o: %.c
	@mkdir -p $(@D)
	$(COMPILE) -c $< -o $@

$(BUILD)/libleeward.a: $(LIB_OBJECTS)
	$(RM) $@
	$(AR) rcs $@ $^

$(BUILD)/leeward: $(CLI_SOURCES:%.c=$(BUILD)/%.o) $(BUILD)/libleeward.a
	$(LINK) $^ $(LW_LIBS) -o $@

$(UNIT_TESTS): %: %.o $(BUILD)/libleeward.a
	$(LINK) $^ $(LW_LIBS) -lcmocka -o $@

unit: $(UNIT_TESTS)
	@set -e; for test in $^; do $$test; done

-include $(shell find $(BUILD) -name '*.d' 2>/dev/null)
.PHONY: all unit
