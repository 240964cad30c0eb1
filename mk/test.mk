# make test: a Criterion program for each folder under tests/, and the programs that they run, all
# under ASan and UBSan. `make test-lutc ONLY='packer/*'` runs one folder, or some of its tests.

SAN := $(BUILD)/sanitized
# Without no-sanitize-recover, undefined behaviour is printed and the test still passes.
SAN_FLAGS := -Og -g -fno-omit-frame-pointer -fsanitize=address,undefined,float-cast-overflow \
             -fno-sanitize-recover=all
$(eval $(call variant,$(SAN),$$(CC),$$(SAN_FLAGS)))

# Without abort_on_error, a leak is printed and the run still exits 0.
TEST_ENV := ASAN_OPTIONS=abort_on_error=1 UBSAN_OPTIONS=abort_on_error=1:print_stacktrace=1 \
            LUTKIT_ROOT='$(CURDIR)' LUTKIT_BIN='$(abspath $(SAN))/bin'
SUITES := $(notdir $(wildcard $(addprefix tests/,$(FOLDERS) e2e)))
test_objects = $(patsubst %.c,$(SAN)/obj/%.o,$(call files_in,tests/$(1),*.c))

# Criterion's macros do not compile cleanly under the strictest warnings.
$(SAN)/obj/tests/%.o: WARNINGS := -Wall -Wextra -Wshadow

USES_base := base
USES_formats := formats $(USES_base)
USES_lutc := lutc $(USES_formats)
USES_otp := otp $(USES_lutc)
USES_calib := calib $(USES_otp)
USES_e2e := $(USES_calib)
RUNS_lutc := lutc
RUNS_otp := lutc epd-otp
RUNS_calib := $(PROGRAMS)
RUNS_e2e := $(PROGRAMS)

define suite
$(SAN)/test-$(1): $(call test_objects,$(1)) $(call test_objects,support) \
                  $(call archives,$(SAN),$(USES_$(1)))
	$$(call say,LINK,$$@)
	$(Q)$$(CC) $$(SAN_FLAGS) $$(filter %.o,$$^) $$(filter %.a,$$^) -Wl,--as-needed -lcriterion \
	    $$(LIBS_epd-otp) $$(LIBS_epd-calib) -o $$@
.PHONY: test-$(1)
test-$(1): $(SAN)/test-$(1) $(RUNS_$(1):%=$(SAN)/bin/%)
	@echo "tests/$(1)"; $$(TEST_ENV) $$< $$(if $$(ONLY),--filter '$$(ONLY)')
endef
$(foreach name,$(SUITES),$(eval $(call suite,$(name))))

.PHONY: test
test: $(SUITES:%=test-%)
